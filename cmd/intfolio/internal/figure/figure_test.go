package main

import (
	"bytes"
	"image"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const (
	top       = "../../../../"
	twoAssets = top + "testdata/two-assets.json"
)

// The paper prints the same cuts and the same tree.
func TestExampleIsThePapers(t *testing.T) {
	e, err := solveExample(t.Context(), twoAssets)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([]halfPlane{{point{545, 455}, 519113}, {point{567, 433}, 531402}}, e.cuts); diff != "" {
		t.Errorf("the cuts differ (-want +got):\n%s", diff)
	}
	moves := []move{
		{point{791, 192}, point{787, 197}}, {point{791, 192}, point{790, 193}},
		{point{787, 197}, point{783, 202}}, {point{787, 197}, point{786, 198}},
		{point{783, 202}, point{779, 207}},
	}
	if diff := cmp.Diff(moves, e.moves); diff != "" {
		t.Errorf("the search differs (-want +got):\n%s", diff)
	}
	if share := e.riskShare(e.continuous); math.Abs(share-1) > 1e-6 {
		t.Errorf("the continuous optimum has %v of the risk limit, so it is not on the ellipse", share)
	}
}

func TestPictureInTheManualIsCurrent(t *testing.T) {
	// Rounding differs between processors, which may shade an edge a little differently.
	const slightShade = 0x1000
	path := filepath.Join(t.TempDir(), "picture.png")
	if err := run(t.Context(), twoAssets, path); err != nil {
		t.Fatal(err)
	}
	got, want := readPicture(t, path), readPicture(t, top+"docs/two-assets.png")
	if got.Bounds() != want.Bounds() {
		t.Fatalf("got a picture of %v, and the manual's is %v", got.Bounds(), want.Bounds())
	}
	for y := range got.Bounds().Dy() {
		for x := range got.Bounds().Dx() {
			_, drawn, _, _ := got.At(x, y).RGBA()
			_, saved, _, _ := want.At(x, y).RGBA()
			if max(drawn, saved)-min(drawn, saved) > slightShade {
				t.Fatalf("the manual's picture differs at (%d, %d); draw it again as main.go says", x, y)
			}
		}
	}
}

func TestOtherProblemIsRefused(t *testing.T) {
	if _, err := solveExample(t.Context(), top+"testdata/eurostoxx-0.0015.json"); err == nil || !strings.Contains(err.Error(), "needs two assets") {
		t.Errorf("got %v", err)
	}
}

func readPicture(t *testing.T, path string) image.Image {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	return picture
}
