package output

import (
	"encoding/json"
	"fmt"
	"io"

	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/support/printable"
)

type jsonLines struct{ buffered }

// newJSON returns a Writer of one JSON object a line for each named event.
func newJSON(w io.Writer) Writer { return jsonLines{newBuffered(w)} }

func (j jsonLines) Write(e event.Event) error {
	if !event.InJSON(e) {
		return nil
	}
	object, err := json.Marshal(e)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(j.out, "{\"event\":%q,%s\n", event.Name(e), printable.JSON(object[1:]))
	return err
}
