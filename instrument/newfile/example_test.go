package newfile_test

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"example.com/xpscal/instrument/newfile"
)

func ExampleCreate() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)

	path := filepath.Join(dir, "record.txt")
	write := func(w io.Writer) error {
		_, err := io.WriteString(w, "in calibration\n")
		return err
	}
	fmt.Println("first:", newfile.Create(path, write))
	fmt.Println("second is refused:", errors.Is(newfile.Create(path, write), fs.ErrExist))
	// Output:
	// first: <nil>
	// second is refused: true
}
