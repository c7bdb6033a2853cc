package pump

import "time"

// readPaced gives the samples of a source that has no clock in real time.
func (p *Pump) readPaced(space []byte) (int, error) {
	const (
		piece = 20 * time.Millisecond
		// A longer delay, as by Ctrl-Z, is not made up for.
		maxCatchUp = 500 * time.Millisecond
		// A pipe may come from a radio whose crystal is fast, and which must not be held up.
		speed = 1.0002
	)
	if ahead := time.Until(p.due); ahead < -maxCatchUp {
		p.due = time.Now()
	} else if ahead > piece {
		time.Sleep(ahead)
	}
	bytesPerSecond := speed * p.bytesPerSecond
	n, err := p.Read(space[:min(len(space), int(bytesPerSecond*piece.Seconds()))])
	p.due = p.due.Add(time.Duration(float64(n) / bytesPerSecond * float64(time.Second)))
	return n, err
}
