package formats

import (
	"bytes"
	"path/filepath"
	"strings"

	"example.com/xpscal/instrument/internal/compound"
)

// foreign is a kind of file that is not read: its name, and what to do instead.
type foreign struct{ name, advice string }

const exportAdvice = "export the spectrum as VAMAS (.vms) or as text"

var (
	unknownBinary = foreign{name: "neither text nor a binary format that xpscal knows", advice: exportAdvice}
	zipArchive    = archive("a zip archive")
	picture       = foreign{name: "a picture", advice: exportAdvice}
	originProject = foreign{name: "an Origin project", advice: "export the worksheet as CSV"}
	prodigyFile   = foreign{
		name:   "a SpecsLab Prodigy experiment",
		advice: "export it from Prodigy as VAMAS (.vms) or as .xy",
	}
	augerScanFile = foreign{name: "an AugerScan file", advice: "export it from AugerScan as ASCII text or as .spe"}
	avantageIndex = foreign{
		name:   "an Avantage experiment or processing file",
		advice: "open the .vgd files that it refers to",
	}
)

func archive(name string) foreign { return foreign{name: name, advice: "unpack it first"} }

func kratos(name string) foreign {
	return foreign{name: name, advice: "export it from Vision or ESCApe as VAMAS (.vms)"}
}

func (r *reading) refuseAs(kind foreign) error {
	return r.refuse("it is " + kind.name + "; " + kind.advice)
}

// foreignMarks holds the first bytes of each kind.
var foreignMarks = map[string]foreign{
	"%PDF-":               {name: "a PDF document", advice: exportAdvice},
	"\x89HDF\r\n":         {name: "an HDF5 or NeXus file", advice: exportAdvice},
	"MATLAB 5.0 MAT-file": {name: "a MATLAB file", advice: "save the energies and intensities as CSV"},
	"\x93NUMPY":           {name: "a NumPy array", advice: "save the energies and intensities as CSV"},
	"{\\rtf":              {name: "a rich-text document", advice: "save it as plain text"},
	"CPYA ":               originProject,
	"CPYUA ":              originProject,
	"\x89PNG":             picture,
	"\xff\xd8\xff":        picture,
	"GIF8":                picture,
	"II*\x00":             picture,
	"MM\x00*":             picture,
	"\x1f\x8b\x08":        archive("a gzip archive"),
	"7z\xbc\xaf":          archive("a 7-Zip archive"),
	"Rar!\x1a":            archive("a RAR archive"),
	"SQLite format 3\x00": {
		name:   "an SQLite database, as a SpecsLab Prodigy .sle experiment is",
		advice: prodigyFile.advice,
	},
	"version https://git-lfs": {name: "a Git LFS pointer", advice: "fetch the file that it stands for"},
}

func foreignByMark(data []byte) (foreign, bool) {
	for mark, kind := range foreignMarks {
		if bytes.HasPrefix(data, []byte(mark)) {
			return kind, true
		}
	}
	return foreign{}, false
}

func foreignByText(start string) (foreign, bool) {
	isKal := strings.Contains(start, "Dataset filename") && strings.Contains(start, "=")
	afterBracket := strings.TrimLeft(start, "{[ \t\r\n")
	switch {
	case isKal && !strings.Contains(start, "Kinetic Energy(eV)"):
		return kratos("a Kratos .kal file"), true
	case strings.HasPrefix(start, "IGOR") && strings.Contains(start, "WAVES"):
		return foreign{name: "Igor text (.itx)", advice: "save the wave as .ibw, or " + exportAdvice}, true
	case hasPrefixFold(start, "<!doctype html") || hasPrefixFold(start, "<html"):
		return foreign{name: "a web page", advice: "download the file itself, or " + exportAdvice}, true
	case strings.HasPrefix(start, "<?xml"):
		return foreign{name: "XML, but not a SpecsLab2 file", advice: exportAdvice}, true
	case afterBracket != start && strings.HasPrefix(afterBracket, `"`) && strings.Contains(start, `":`):
		return foreign{name: "JSON", advice: exportAdvice}, true
	}
	return foreign{}, false
}

// foreignEndings names the kinds that have no known mark. It only words a refusal.
var foreignEndings = map[string]foreign{
	".dset":       kratos("a Kratos Vision data set"),
	".experiment": kratos("a Kratos ESCApe experiment"),
	".sle":        prodigyFile,
	".slh":        prodigyFile,
	".asn":        augerScanFile,
	".vgp":        avantageIndex,
	".vgx":        avantageIndex,
	".docx":       {name: "a Word document", advice: exportAdvice},
	".pptx":       {name: "a PowerPoint file", advice: exportAdvice},
	".xlsb":       {name: "a binary Excel workbook", advice: "save it as .xlsx"},
	".xps":        {name: "a Microsoft XPS document or an XPSPEAK fit", advice: exportAdvice},
	".ibw":        {name: "an Igor wave in a form other than version 5", advice: exportAdvice},
	".pxp":        {name: "an Igor experiment", advice: "save the wave as .ibw"},
}

func foreignByName(name string, otherwise foreign) foreign {
	if kind, ok := foreignEndings[strings.ToLower(filepath.Ext(name))]; ok {
		return kind
	}
	return otherwise
}

func foreignCompound(name string, file *compound.File) foreign {
	switch {
	case file.Has("EncryptedPackage"):
		return foreign{name: "an Office file with a password", advice: "save a copy without one"}
	case file.Has("WordDocument"):
		return foreignEndings[".docx"]
	case file.Has("PowerPoint Document"):
		return foreignEndings[".pptx"]
	}
	other := foreign{name: "a Microsoft compound file, but neither a .vgd nor a workbook", advice: exportAdvice}
	return foreignByName(name, other)
}
