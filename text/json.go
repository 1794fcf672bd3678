package text

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
)

// stored is a Message as a project keeps it, so that a saved plan can be shown in either language.
type stored struct {
	Format string        `json:"format"`
	Values []storedValue `json:"values,omitempty"`
}

// storedValue has one field set.
type storedValue struct {
	Message *Message `json:"message,omitempty"`
	Whole   *int64   `json:"whole,omitempty"`
	Real    *float64 `json:"real,omitempty"`
	Text    string   `json:"text,omitempty"`
}

// MarshalJSON implements json.Marshaler.
func (m Message) MarshalJSON() ([]byte, error) {
	s := stored{Format: m.format, Values: make([]storedValue, len(m.values))}
	for i, value := range m.values {
		inner, isMessage := value.(Message)
		switch v := reflect.ValueOf(value); {
		case isMessage:
			s.Values[i].Message = &inner
		case v.CanInt():
			s.Values[i].Whole = new(v.Int())
		case v.CanFloat() && !math.IsNaN(v.Float()) && !math.IsInf(v.Float(), 0):
			s.Values[i].Real = new(v.Float())
		default:
			s.Values[i].Text = fmt.Sprint(value)
		}
	}
	return json.Marshal(s)
}

// UnmarshalJSON implements json.Unmarshaler.
func (m *Message) UnmarshalJSON(data []byte) error {
	var s stored
	if err := json.Unmarshal(data, &s); err != nil {
		return err
	}
	*m = Message{format: s.Format}
	for _, value := range s.Values {
		switch {
		case value.Message != nil:
			m.values = append(m.values, *value.Message)
		case value.Whole != nil:
			m.values = append(m.values, *value.Whole)
		case value.Real != nil:
			m.values = append(m.values, *value.Real)
		default:
			m.values = append(m.values, value.Text)
		}
	}
	return nil
}
