package sessions

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
)

// agree compares what was logged with what is worked out now, as JSON, so that
// the error names the member that differs.
func agree[T any](what string, logged, again T) error {
	var trees [2]any
	for i, value := range []T{logged, again} {
		text, err := json.Marshal(value)
		if err == nil {
			err = json.Unmarshal(text, &trees[i])
		}
		if err != nil {
			return err
		}
	}
	return differ(what, trees[0], trees[1])
}

func differ(where string, logged, again any) error {
	switch logged := logged.(type) {
	case map[string]any:
		if again, ok := again.(map[string]any); ok {
			for _, key := range slices.Concat(slices.Sorted(maps.Keys(logged)), slices.Sorted(maps.Keys(again))) {
				if err := differ(where+": "+key, logged[key], again[key]); err != nil {
					return err
				}
			}
			return nil
		}
	case []any:
		if again, ok := again.([]any); ok && len(again) == len(logged) {
			for i := range logged {
				if err := differ(where, logged[i], again[i]); err != nil {
					return err
				}
			}
			return nil
		}
	case float64:
		if again, ok := again.(float64); ok && math.Abs(logged-again) <= agreement*max(1, math.Abs(logged)/1000) {
			return nil
		}
	}
	if reflect.DeepEqual(logged, again) {
		return nil
	}
	return fmt.Errorf("%s is logged as %v but works out as %v", where, logged, again)
}

// agreement is far under any figure shown, and above what another processor's
// rounding can do to a fit.
const agreement = 1e-6
