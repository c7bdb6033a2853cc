// Package clib loads C libraries at run time, so that building needs none of them.
package clib

import (
	"bytes"
	"fmt"
	"os"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"
)

// A Library says where to find a C library, and how to get it.
type Library struct {
	Name     string
	Variable string // of the environment: if set, the only file that is tried

	Unix, MacOS, Windows   []string // file names, best first
	Debian, Brew, Download string   // what to install on each
	Build                  string   // what to build instead, if no system has a package

	Quiet bool // it never prints, so standard output can stay as it is
}

var macOSFolders = []string{"/opt/homebrew/lib/", "/usr/local/lib/", "/opt/local/lib/"}

var stdoutMoved sync.Once

// Load sets each field of the struct at table to the C function that its tag `c:"name"` names. A field that is a struct is a
// table too, and its tag takes the place of the * in those within.
// The library stays loaded for good: drivers leave threads behind.
func (l Library) Load(table any) error {
	files, cure := l.choices(runtime.GOOS)
	if l.Build != "" {
		cure = fmt.Sprintf("build %s, and install it or name the library's file in %s", l.Build, l.Variable)
	}
	chosen := os.Getenv(l.Variable)
	if chosen != "" {
		files, cure = []string{chosen}, "correct or unset "+l.Variable
	}
	problem := "is not installed"
	for _, file := range files {
		handle, err := open(file)
		if err != nil {
			if chosen != "" || !isAbsent(err, file) {
				problem = fmt.Sprintf("cannot be loaded (%v)", err)
			}
			continue
		}
		if err := bind(handle, reflect.ValueOf(table).Elem(), ""); err != nil {
			problem = fmt.Sprintf("is of no use (%s: %v)", file, err)
			continue
		}
		if !l.Quiet {
			stdoutMoved.Do(moveStdout)
		}
		return nil
	}
	return LoadError(fmt.Sprintf("%s %s: %s", l.Name, problem, cure))
}

// A LoadError says why a library cannot be used, and what to do.
type LoadError string

func (e LoadError) Error() string { return string(e) }

func (l Library) choices(system string) (files []string, cure string) {
	switch system {
	case "darwin":
		for _, file := range l.MacOS {
			for _, folder := range macOSFolders {
				files = append(files, folder+file)
			}
		}
		return files, "run brew install " + l.Brew
	case "windows":
		return l.Windows, fmt.Sprintf("install %s, and put the folder of %s on the PATH", l.Download, l.Windows[0])
	}
	return l.Unix, fmt.Sprintf("run apt install %s, or its like on your system", l.Debian)
}

// BySystem returns the advice that is right on this system.
func BySystem(linux, macOS, windows string) string {
	switch runtime.GOOS {
	case "darwin":
		return macOS
	case "windows":
		return windows
	}
	return linux
}

func bind(handle uintptr, table reflect.Value, outer string) (err error) {
	var name string
	defer func() {
		if refusal := recover(); refusal != nil { // 32-bit systems cannot return structs
			err = fmt.Errorf("%s cannot be called on %s: %v", name, runtime.GOARCH, refusal)
		}
	}()
	for field, value := range table.Fields() {
		name = strings.Replace(field.Tag.Get("c"), "*", outer, 1)
		if value.Kind() == reflect.Struct {
			if err := bind(handle, value, name); err != nil {
				return err
			}
			continue
		}
		address, err := symbol(handle, name)
		if err != nil {
			return fmt.Errorf("it lacks %s, so it may be too old", name)
		}
		if f, ok := value.Addr().Interface().(*Function); ok {
			*f = Function(address)
		} else {
			purego.RegisterFunc(value.Addr().Interface(), address)
		}
	}
	return nil
}

// A Function in a table is a C function of integers and pointers. Unlike a field of a func type, it is called without
// allocating, if the caller keeps the slice of arguments.
type Function uintptr

// Call returns the function's result.
func (f Function) Call(arguments []uintptr) int32 {
	result, _, _ := purego.SyscallN(uintptr(f), arguments...)
	return int32(result)
}

// Address returns a pointer as an argument of a Function. It must point into the heap, and be kept alive by the caller.
func Address[T any](p *T) uintptr { return uintptr(unsafe.Pointer(p)) }

// original keeps descriptor 1 from being closed by the garbage collector.
var original os.File

// adoptStdout changes the file in place, since others already hold the pointer.
func adoptStdout(descriptor uintptr) {
	original = *os.Stdout
	*os.Stdout = *os.NewFile(descriptor, original.Name())
}

// String copies a C string, which may be null.
func String(p *byte) string {
	var s strings.Builder
	for ; p != nil && *p != 0; p = (*byte)(unsafe.Add(unsafe.Pointer(p), 1)) {
		s.WriteByte(*p)
	}
	return s.String()
}

// Text returns the string that C wrote into a buffer.
func Text(buffer []byte) string {
	text, _, _ := bytes.Cut(buffer, []byte{0})
	return string(text)
}

// CString returns s for a struct that C reads during one call.
func CString(s string) *byte { return &append([]byte(s), 0)[0] }
