package phy

import (
	"vbs-ms/gmsk"
	"vbs-ms/internal/layer1/frontend"
)

// A frontEndTask has the front end look for faults. While nearly all bursts are clear, no fault is doing harm,
// and most looks are left out.
type frontEndTask struct {
	receiver     *Receiver
	found, clear int // bursts since the last step
	rests        int // steps in a row without a look
}

func (t *frontEndTask) count(m *gmsk.Measurement) {
	t.found++
	const clearSNR = 10
	if m.Brief || m.Signal > clearSNR*m.Noise {
		t.clear++
	}
}

func (t *frontEndTask) due() int64 { return t.receiver.frontEnd.Due() }

func (t *frontEndTask) step() {
	const maxRests = 4
	r, calm := t.receiver, 4*t.clear > 3*t.found
	t.found, t.clear = 0, 0
	if calm && t.rests < maxRests && r.frontEnd.Rest() {
		t.rests++
		return
	}
	t.rests = 0
	if !r.Sighted() {
		r.reportSpurs()
	}
	r.frontEnd.Step()
	if len(r.beacons) > 0 {
		r.reportSpurs()
	}
}

// noteFault takes in what the front end has found.
func (r *Receiver) noteFault(i frontend.Impairment) {
	if i.Kind == frontend.Spur {
		r.spurs = append(r.spurs, i)
	} else {
		r.Impaired(i)
	}
}

// reportSpurs tells of the spurs that have been found. Their frequency depends on whether I and Q are swapped,
// so without a cell they wait for the survey's result, or until it has seen nothing for a while.
func (r *Receiver) reportSpurs() {
	for _, spur := range r.spurs {
		if r.mirrored {
			spur.Hz = -spur.Hz
		}
		r.Impaired(spur)
	}
	r.spurs = r.spurs[:0]
}

// A dcTask waits for the front end, since clicks and spurs would mislead it.
type dcTask struct{ receiver *Receiver }

func (t dcTask) due() int64 { return max(t.receiver.demodulator.DCDue(), t.receiver.frontEnd.Ready()) }
func (t dcTask) step()      { t.receiver.demodulator.MeasureDC() }
