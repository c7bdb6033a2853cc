package tomltext

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
)

// Read sets the fields of a struct from a file that a program reads in version 1, by their tags "toml".
// A value may have quotes or lack them, and a list of one may lack its brackets.
//
// Further tags limit a value that is given, or each member of a list:
//
//	zero:"refuse"      not 0 or "", since that stands for a setting that was left out
//	range:"0 to 63"    a number; also "1 or more", or "0 to 14 in steps of 2"
//	upto:"25 seconds"  a number above 0
//	digits:"1 to 8"    a text of so many decimal digits
//	oneof:"nch pch"    one of these words
func Read(data []byte, program string, pointer any) (*Document, error) {
	text, _, err := Decode(data)
	if err != nil {
		return nil, err
	}
	d := Scan(text)
	switch {
	case d.Conflict != nil:
		return nil, d.Conflict
	case d.Fault >= 0:
		return nil, d.Errorf(d.Fault, `it is not TOML: write name = "value" in straight quotes, a [[table]], or a comment after #`)
	}
	if v := d.root.find("version"); v != nil { // first, because a later version may allow what follows
		if n, _ := strconv.Atoi(v.Text); n > 1 {
			return nil, d.Errorf(v.At, "the file has version %d, but this program reads only version 1: get a newer %s", n, program)
		}
	}
	return d, d.bindTable(reflect.ValueOf(pointer).Elem(), d.root)
}

func (d *Document) bind(dst reflect.Value, tag reflect.StructTag, v *Value) error {
	switch kind := dst.Kind(); {
	case kind == reflect.Pointer:
		dst.Set(reflect.New(dst.Type().Elem()))
		return d.bind(dst.Elem(), tag, v)
	case kind == reflect.Slice:
		return d.bindList(dst, tag, v)
	case kind == reflect.Struct:
		return d.bindTable(dst, v)
	case v.Shape != Scalar:
		return d.Errorf(v.At, "%s cannot be a list or a table", v.name)
	}
	err := setScalar(dst, strings.TrimSpace(v.Text))
	if err == nil {
		err = checkLimits(dst, tag)
	}
	if err != nil {
		return d.Errorf(v.At, "%s %w", v.name, err)
	}
	return nil
}

func (d *Document) bindList(dst reflect.Value, tag reflect.StructTag, v *Value) error {
	members := v.Members
	if v.Shape != List {
		members = []*Value{v}
	}
	dst.Set(reflect.MakeSlice(dst.Type(), len(members), len(members)))
	for i, member := range members {
		if err := d.bind(dst.Index(i), tag, member); err != nil {
			return err
		}
	}
	return nil
}

func (d *Document) bindTable(dst reflect.Value, t *Value) error {
	if t.Shape != Table {
		return d.Errorf(t.At, "%s must be a table: write [%[1]s], or [[%[1]s]] if it repeats", t.name)
	}
	var names []string
	fields := map[string]reflect.StructField{}
	for _, field := range reflect.VisibleFields(dst.Type()) {
		if name := field.Tag.Get("toml"); name != "" && name != "-" {
			names, fields[name] = append(names, name), field
		}
	}
	for _, v := range t.Members {
		field, known := fields[v.name]
		if !known {
			return d.Errorf(v.At, "%s is not a setting here; choose from %s", Mention(v.name), strings.Join(names, ", "))
		}
		if err := d.bind(dst.FieldByIndex(field.Index), field.Tag, v); err != nil {
			return err
		}
	}
	return nil
}

// setScalar's error completes a sentence that begins with the name of the setting.
func setScalar(dst reflect.Value, text string) error {
	switch {
	case dst.Kind() == reflect.String:
		dst.SetString(text)
		return nil
	case dst.Kind() == reflect.Bool:
		on, err := ParseSwitch(text)
		dst.SetBool(on)
		return err
	}
	n, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	if whole, hexErr := strconv.ParseInt(text, 0, 64); err != nil && hexErr == nil {
		n, err = float64(whole), nil
	}
	switch {
	case err != nil || math.IsNaN(n) || math.IsInf(n, 0):
		return errors.New("must be a number, without a unit")
	case dst.CanFloat():
		dst.SetFloat(n)
	case n != math.Trunc(n):
		return errors.New("must be a whole number")
	case math.Abs(n) > 1<<53:
		return errors.New("is out of range")
	case dst.CanInt() && !dst.OverflowInt(int64(n)):
		dst.SetInt(int64(n))
	case dst.CanUint() && n >= 0 && !dst.OverflowUint(uint64(n)):
		dst.SetUint(uint64(n))
	case dst.CanInt() || dst.CanUint():
		return errors.New("is out of range")
	default:
		return fmt.Errorf("has the type %s, which cannot be read", dst.Type())
	}
	return nil
}
