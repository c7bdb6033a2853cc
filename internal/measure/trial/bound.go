package trial

import (
	"math"
	"math/rand/v2"

	"vbs-ms/burst"
	"vbs-ms/burst/coding"
	"vbs-ms/gmsk"
	"vbs-ms/internal/air/channel"
	"vbs-ms/internal/measure/station"
	"vbs-ms/internal/support/iq"
)

// A Bound is the matched filter bound: a receiver that knows each burst's power, collects all of it free
// of intersymbol interference, and gives exact soft bits to a Viterbi decoder.
type Bound struct {
	powers []float64 // of the bursts of a traffic channel
	seed   uint64
}

// Bound fades some seconds of a traffic channel. An interferer is left out.
func (c Condition) Bound(seconds float64, seed uint64) Bound {
	const slotSamples = 312 // two a symbol
	radio := channel.Radio{
		Rate: slotSamples * gmsk.SymbolRate / gmsk.SlotSymbols, Centre: Trial{}.station().Hz(),
		EbN0: math.Inf(1), Speed: c.Speed, Seed: seed,
	}
	carries := func(n int) bool {
		_, ok := burst.FN(0).Add(n / burst.Slots).TrafficPart()
		return ok && n%burst.Slots == 0
	}
	carrier := channel.Interferer(0, 0, c.Profile, seed)
	randomBurst := carrier.Burst
	carrier.Late, carrier.Burst = 0, func(n int) *burst.Bits {
		if !carries(n) {
			return nil
		}
		return randomBurst(n)
	}

	b, air := Bound{seed: seed}, channel.NewAir(radio, 0, carrier)
	for n := range station.Slots(seconds) {
		x := air.Timeslot()[slotSamples-2*gmsk.BurstBits:]
		if carries(n) {
			b.powers = append(b.powers, float64(iq.Energy(x))/float64(len(x))/(channel.Reference*channel.Reference))
		}
	}
	return b
}

// At returns what that receiver hears at an Eb/N0 in dB. It is spared the judging of frames: its best
// guess always counts.
func (b Bound) At(ebn0 float64) (score Score) {
	var (
		decoder  coding.Decoder
		block    coding.Block
		bursts   [2 * burst.BlockBursts]coding.Bits
		received [len(bursts)]coding.SoftBits
		soft     coding.SoftBlock
		got      [33]byte
	)
	noise := rand.New(rand.NewPCG(b.seed, 0))
	for first := 0; first+len(bursts) <= len(b.powers); first += burst.BlockBursts {
		sent := station.Spoken(0, burst.FN(first))
		coding.EncodeSpeech(&block, &sent)
		coding.InterleaveTraffic(&bursts, &block, false)
		for i := range bursts {
			// A log-likelihood ratio is normal, with twice its mean as its variance.
			mean := 4 * b.powers[first+i] * math.Pow(10, ebn0/10)
			for k, bit := range bursts[i] {
				ratio := mean*(1-2*float64(bit)) + math.Sqrt(2*mean)*noise.NormFloat64()
				received[i][k] = gmsk.Soft(min(max(math.Round(ratio*gmsk.SoftPerNat), -float64(gmsk.MaxSoft)), float64(gmsk.MaxSoft)))
			}
		}
		coding.DeinterleaveTraffic(&soft, &received)
		decoder.Speech(&got, &soft)
		score.Sent++
		if station.Heard(got, sent) {
			score.Heard++
		}
	}
	return score
}
