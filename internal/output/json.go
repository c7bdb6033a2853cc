package output

import (
	"encoding/json"
	"fmt"
	"io"

	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/support/printable"
)

// connectJSON writes one JSON object a line for each event of that stream.
func (o *Outputs) connectJSON(stdout io.Writer, drain func() error) {
	var out *sink
	out = o.addStream("standard output", stdout, func(w io.Writer) Writer {
		return func(e event.Event) {
			if !event.InJSON(e) {
				return
			}
			object, err := json.Marshal(e)
			if err == nil {
				fmt.Fprintf(w, "{\"event\":%q,%s\n", event.Name(e), printable.JSON(object[1:]))
			}
			o.check(out, err)
		}
	}, drain)
}
