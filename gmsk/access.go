package gmsk

// EqualiseShort is Equalise for a burst of len(dst) bits that silence follows. Such a burst comes alone,
// so there is no Profile, and the Measurement has no Offset and is not for learning.
func (e *Equaliser) EqualiseShort(dst []Soft, x *[Window]complex64, t *Training) (m Measurement) {
	var p Profile
	if !e.load(x, &p) {
		clear(dst)
		return m
	}
	clear(e.prior[:])
	copy(e.expected.window(), t.known[:])
	e.noise = 0
	known := t.samples(p.early, p.late)
	for _, s := range [...]span{known, {known.from, guard + len(dst)}} {
		e.variance = 0 // what detect leaves there is mostly that of the silence
		e.fit(s, &p)
		e.detect(t, &p, 0)
	}
	var soft [BurstBits]Soft
	e.deliver(&soft)
	copy(dst, soft[:])

	m.Signal, m.Noise = e.signal*e.power, e.noise*e.power
	m.Found = e.residual.power(known) < (1-leastMatch)*e.received.power(known)
	if m.Found {
		for l, v := range e.response.within(&short) {
			m.Late += energy(v) / e.signal * (float64(l) - centreTap)
		}
	}
	return m
}
