package spec

import (
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/xpscal/instrument/instrumenttest"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]Spec{
		`Folder:C:\XPS, 2026\new, Axis = be`: {"folder", `C:\XPS, 2026\new`, map[string]string{"axis": "be"}},
		"folder:/a,,b=c":                     {"folder", "/a,b=c", map[string]string{}},
		"prodigy:pc:7010,lens=A,B,pass=5":    {"prodigy", "pc:7010", map[string]string{"lens": "A,B", "pass": "5"}},
	} {
		if got, err := Parse(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: %+v, %v", text, got, err)
		}
	}
	for _, text := range []string{"rig:a,hv=1,hv=2", "rig:a,hv="} {
		if _, err := Parse(text); err == nil {
			t.Errorf("took %s", text)
		}
	}
}

func TestAnyPathSurvivesBeingRemembered(t *testing.T) {
	instrumenttest.Property(t, func(t *rapid.T) {
		path := rapid.StringMatching(`/[a,=: ]{0,9}[a,=]`)
		want := Spec{"rig", path.Draw(t, "target"), map[string]string{"a": path.Draw(t, "a"), "b": path.Draw(t, "b")}}
		if got, err := Parse(want.String()); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%s: %+v, %v", want, got, err)
		}
	})
}

func TestBadValuesAreNamed(t *testing.T) {
	for key, says := range map[string]string{"n=nan": "from 1 to 9", "n=1.5": "whole", "c=z": "one of x, y", "other=1": "it has n, c"} {
		parsed, _ := Parse("kind:target," + key)
		keys := parsed.Read()
		keys.Whole("n", 1, 1, 9)
		keys.Choice("c", "x", "x", "y")
		if err := keys.Err(); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%s: %v", key, err)
		}
	}
}
