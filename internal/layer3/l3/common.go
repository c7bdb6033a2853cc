package l3

// This file has the elements that the protocols share (TS 24.008 clause 10.5.1).

// The meanings of some fields. A priority is called a level, since its name is not the number that codes it.
var (
	IdentityTypes = OneOf("no identity", "IMSI", "IMEI", "IMEISV", "TMSI")
	Priorities    = OneOf("none", "level 4", "level 3", "level 2", "level 1", "level 0", "level B", "level A")

	revisions    = OneOf("phase 1", "phase 2", "Release 99 or later")
	powerClasses = OneOf("class 1", "class 2", "class 3", "class 4", "class 5", "", "", "irrelevant")
	keySequences = Except(7, "no key", nil)
)

// A KeySequence is a ciphering key sequence number.
type KeySequence int

// Code is the element's grammar.
func (k *KeySequence) Code(c *Coder) {
	defer c.End(c.Begin("ciphering key sequence number", TS24008+"10.5.1.2", HalfOctet))
	c.Spare(1)
	c.Number("key sequence", 3, (*int)(k), keySequences)
}

// Code is the element's grammar.
func (l *LAI) Code(c *Coder) {
	defer c.End(c.Begin("location area", TS24008+"10.5.1.3", 8*LAISize))
	if c.Writing() {
		if !l.Valid() {
			c.writer.Fail("the location area %q is not an MCC of 3 digits, an MNC of 2 or 3 and a LAC of 16 bits", *l)
		}
		c.writer.Octets(l.Append(nil)...)
		return
	}
	r := c.Ahead()
	l.Read(&r)
	if x := c.Explainer(); x != nil {
		x.Opaque("network", 24, "MCC "+l.MCC+", MNC "+l.MNC)
		x.Number("LAC", 16, nil)
		x.Say("%v", *l)
	}
}

// A CodedIdentity is the value of a mobile identity as it is on the air, which takes no allocation to compare.
type CodedIdentity struct {
	octets [10]byte // one more than an IMEISV has, so that a value that is too long stays invalid
	length int
}

// Coded returns the identity as it is on the air.
func (id Identity) Coded() (coded CodedIdentity) {
	var value [len(coded.octets)]byte
	coded.length = copy(coded.octets[:], id.Append(value[:0]))
	return coded
}

// Parse is ParseIdentity.
func (id *CodedIdentity) Parse() (Identity, bool) { return ParseIdentity(id.octets[:id.length]) }

// Code is the element's grammar. An identity that is cut short is left empty.
func (id *CodedIdentity) Code(c *Coder) {
	defer id.dropIfCut(c)
	defer c.End(c.Begin("mobile identity", TS24008+"10.5.1.4", Variable))
	if c.Writing() {
		c.writer.Octets(id.octets[:id.length]...)
		return
	}
	r := c.Ahead()
	id.length = min(c.Left()/8, len(id.octets))
	r.Octets(id.octets[:id.length])
	if x := c.Explainer(); x != nil {
		id.explain(c, x)
	}
}

func (id *CodedIdentity) dropIfCut(c *Coder) {
	if c.Overrun() {
		*id = CodedIdentity{}
	}
}

func (id *CodedIdentity) explain(c *Coder, x Explainer) {
	parsed, ok := id.Parse()
	if !ok {
		x.RunOut("the mobile identity is cut short, or is no IMSI, IMEI, IMEISV or TMSI")
		return
	}
	c.Opaque("first digit, or filler", 4, "")
	c.Flag("number of digits", nil, "even", "odd")
	c.Number("type of identity", 3, nil, IdentityTypes)
	switch parsed.Type {
	case NoIdentity:
		x.Say("none")
		return
	case TMSI:
		c.Opaque("TMSI", 32, "")
		x.Say("TMSI %#08x", parsed.TMSI)
	default:
		c.Opaque("further digits", c.Left(), "")
		x.Say("%s %s", IdentityTypes(int(parsed.Type)), parsed.Digits)
	}
	x.NamesMobile()
}

// CodeTMSI is the grammar of an element that holds a bare TMSI. It writes none: Keep does that.
func (id *CodedIdentity) CodeTMSI(c *Coder) {
	defer c.End(c.Begin("TMSI", TS44018+"10.5.2.42", 32))
	if r := c.Ahead(); c.Left() == 32 {
		*id = Identity{Type: TMSI, TMSI: uint32(r.Int(16))<<16 | uint32(r.Int(16))}.Coded()
	}
	if x := c.Explainer(); x != nil {
		x.NamesMobile()
	}
	c.Opaque("TMSI", 32, "")
}

// Classmark1 is the grammar of that element, for explaining.
func Classmark1(c *Coder) {
	defer c.End(c.Begin("classmark 1", TS24008+"10.5.1.5", 8))
	classmarkStart(c)
}

func classmarkStart(c *Coder) {
	c.Spare(1)
	c.Number("revision", 2, nil, revisions)
	c.Bools("early classmark sending")
	c.Flag("A5/1", nil, "yes", "no")
	c.Number("power capability", 3, nil, powerClasses)
}

// A Classmark2 is the value of that element.
type Classmark2 [3]byte

// Code is the element's grammar.
func (m *Classmark2) Code(c *Coder) {
	defer c.End(c.Begin("classmark 2", TS24008+"10.5.1.6", Variable))
	if c.Writing() {
		c.writer.Octets(m[:]...)
		return
	}
	r := c.Ahead()
	r.Octets(m[:])
	if c.Left() < 8*len(m) {
		c.Invalid()
	}
	classmarkStart(c)
	c.Spare(1)
	c.Bools("pseudo-synchronisation")
	c.Number("SS screening indicator", 2, nil, nil)
	c.Bools("short messages", "VBS notifications", "VGCS notifications", "E-GSM or R-GSM", "classmark 3")
	c.Spare(1)
	c.Bools("location request notification", "UCS2 as welcome as the default alphabet", "SoLSA", "CM service prompt", "A5/3", "A5/2")
}

// PriorityLevel is the grammar of that element.
func PriorityLevel(c *Coder, level *uint8) {
	defer c.End(c.Begin("priority level", TS24008+"10.5.1.11", HalfOctet))
	c.Spare(1)
	Field(c, "priority", 3, level, Priorities)
}

// UserUser is the grammar of that element (TS 24.008 clause 10.5.4.25), for Keep. BCC has it under another name.
func UserUser(name string) Grammar {
	return func(c *Coder) {
		defer c.End(c.Begin(name, TS24008+"10.5.4.25", Variable))
		if x := c.Explainer(); x != nil {
			x.UserData()
		}
	}
}

// Fresh is the grammar of a type whose value is not wanted.
func Fresh[T any, P interface {
	*T
	Code(*Coder)
}](c *Coder) {
	P(new(T)).Code(c)
}
