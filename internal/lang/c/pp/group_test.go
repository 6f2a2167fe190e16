package pp

import (
	"slices"
	"testing"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
)

func TestABodyIsOpenedWithTheMacrosOfItsPlace(t *testing.T) {
	files := &source.Files{NoDisk: true}
	header := files.AddBuiltin("<h>", `#define N 1
namespace n {
int f() { return N + M + '}' /* } */
#define K 4
K; }
enum E { A };
}
#define M 3
#undef N
#define N 2
`)
	unit, err := Preprocess(files, header, Options{Dialect: CPlusPlus})
	if err != nil {
		t.Fatal(err)
	}
	groups := slices.DeleteFunc(slices.Clone(unit.Tokens), func(t Token) bool { return t.Kind != Group })
	if len(groups) != 1 {
		t.Fatalf("%d bodies were passed over, and only that of f can be", len(groups))
	}
	body, _, err := unit.Open(&groups[0])
	if err != nil {
		t.Fatal(err)
	}
	if got, want := Spell(body[:len(body)-1]), "{ return 1 + M + '}' 4; }"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got, want := body[1].Pos, (core.Pos{File: "<h>", Line: 3, Column: 11}); got != want {
		t.Errorf("the body starts at %v, want %v", got, want)
	}
}
