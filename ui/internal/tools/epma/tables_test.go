package epma

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/xpscal/calc/epma"
	"example.com/xpscal/instrument/table"
)

func write(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "table.csv")
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func measurements(t *testing.T, content string) ([]epma.Measurement, error) {
	t.Helper()
	read, err := readRatios(write(t, content), table.Options{})
	if err != nil {
		return nil, err
	}
	return read.measurements(library{}, epma.Conditions{Beam: 15, TakeOff: 40})
}

func TestKRatiosAsPeopleHeadThem(t *testing.T) {
	for _, content := range []string{
		"line,k,u_k,standard\nSi Ka,0.25,0.005,SiO2",
		"Element;Line;K-ratio;u(k);Std\nSi;Kα;0,25;0,005;SiO2",
		"element,k,u(k) (%),standard\nSi:Ka1,0.25,2,SiO2",
		"element,line,k,u(k) %,standard\nSi,Si K,0.25,2,SiO2",
		"line,k,u(k)/k,standard,kV,take-off (deg)\nSi K-L3,0.25,0.02,SiO2,15,40",
		"line,k (%),RSD (%),standard\nSi Ka,25,2,SiO2",
		"line,k%,RSD%,standard\nSi Ka,25,2,SiO2",
	} {
		got, err := measurements(t, content)
		if err != nil || fmt.Sprintf("%s %.6g %.6g %s", got[0].Line, got[0].K, got[0].UK, got[0].Standard.Name) != "Si Ka1 0.25 0.005 SiO2" {
			t.Errorf("%q gave %v, %v", content, got, err)
		}
	}
}

func TestFaultsInKRatiosNameTheirPlace(t *testing.T) {
	for want, content := range map[string]string{
		`line 3: unknown element "Qq"`:       "line,k\nSi Ka,0.2\nQq Ka,0.1",
		"line 2: line \"Si\": give the":      "element,k\nSi,0.2",
		`line 2, column "k": "high" is not`:  "line,k\nSi Ka,high",
		"cannot be negative":                 "line,k,u_k\nSi Ka,0.2,-1",
		"absolute or relative":               "line,k (%),u_k\nSi Ka,20,1",
		`line 2: standard: formula "quartz"`: "line,k,standard\nSi Ka,0.2,quartz",
		"the table says 20":                  "line,k,kV\nSi Ka,0.2,20",
		"no k-ratios":                        "line,k\n",
	} {
		if _, err := measurements(t, content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestStandardsInBothShapes(t *testing.T) {
	for _, content := range []string{
		"name,composition\nEnstatite,\"SiO2=0.5,MgO=0.5\"\nQuartz,SiO2",
		"Standard;SiO2 (wt%);MgO (wt%);Total\nEnstatite;50;50;100\nQuartz;100;;100",
		"name,formula,Si,O,Mg\nEnstatite,MgSiO3,0.2337,0.4648,0.3015\nQuartz,SiO2,,,",
	} {
		read, err := readLibrary(write(t, content), table.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for name, want := range map[string]string{"enstatite": "Si 23.37 %, O 46.48 %, Mg 30.15 %", "Quartz": "Si 46.74 %, O 53.26 %", "Fe": "Fe 100 %"} {
			if got, err := read.find(name); err != nil || got.String() != want {
				t.Errorf("%q: %s gave %v, %v", content, name, got, err)
			}
		}
	}
	for want, content := range map[string]string{
		`line 3: "A" stands twice`: "name,composition\na,Fe\nA,Cu", "line 2: the mass fractions": "name,Fe,Ni\na,50,30",
		"give mass fractions": "name,Fe (at%),Ni (at%)\na,50,50", "no standards": "name,composition", "such as SiO2": "NAME,SILICA\na,100",
	} {
		if _, err := readLibrary(write(t, content), table.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestAColumnThatIsNoOxideIsNotDroppedInSilence(t *testing.T) {
	read, err := readLibrary(write(t, "name,Si O2,MgO,LOI,Total\na,50,47,3,100"), table.Options{})
	if err != nil || len(read.warnings) != 1 || !strings.HasSuffix(read.warnings[0], "left out: LOI.") {
		t.Error(read.warnings, err)
	}
}

func TestStandardsAsAnalystsWriteThem(t *testing.T) {
	// Half SiO2 and half FeO by mass.
	const want = "Si 23.37 %, O 37.76 %, Fe 38.87 %"
	for _, content := range []string{
		"NAME,SIO2,FEO,CAO\na,50,50,0",
		"name,sio2,feo,na2o,no,n\na,50,50,n.d.,1,3",
		"name,SiO₂,FeOT,Cr2O3,NiO,MnO,Total\na,50,50,b.d.l.,<0.01,ND,100",
		"name,SiO2,FeO*\na,50,50",
		"name,SiO2 (wt%),FeO(T) wt%\na,50,50",
		"name,SiO2 (wt%),FeO(tot) (wt%)\na,50,50",
		"name,SiO2,FeO (T),Fe2O3\na,50,50,3",
		"name,SiO2,FeO,Fe2O3,FeOtot,Fe2O3T\na,50,48,0,50,55.6",
		"name,SI,O,FE\na,23.372,37.763,38.866",
	} {
		read, err := readLibrary(write(t, content), table.Options{})
		if err != nil || read.standards[0].String() != want {
			t.Errorf("%q gave %v, %v", content, read.standards, err)
		}
	}
	// Magnetite, with its iron given twice.
	read, err := readLibrary(write(t, "name,FeO,Fe2O3,FeOT\na,31.03,68.97,93.09"), table.Options{})
	if err != nil || read.standards[0].String() != "Fe 72.36 %, O 27.64 %" {
		t.Error(read.standards, err)
	}
}

func TestHeadingsThatCouldBeTwoThings(t *testing.T) {
	for heading, want := range map[string]string{
		"CO": "Co", "COO": "CoO", "CO2": "CO2", "co2": "CO2", "MOO3": "MoO3", "SO3": "SO3", "SNO2": "SnO2", "NIO": "NiO",
		"HO2O3": "Ho2O3", "h2o": "H2O", "P2O5": "P2O5", "CL": "Cl", "F": "F", "CaCO3": "CaCO3", "NO": "", "n": "", "O=F": "",
	} {
		if got := formulaOf(heading); got != want {
			t.Errorf("%s is read as %q, want %q", heading, got, want)
		}
	}
}

func TestATableOfStandardsSaysWhatMayBeAmiss(t *testing.T) {
	read, err := readLibrary(write(t, "name,SiO2,MgO,FeO,Si,Mg,F\nolivine,40.8,49.4,9.6,0.99,1.8,0.1"), table.Options{})
	if err != nil || len(read.warnings) != 1 || !strings.Contains(read.warnings[0], "as an oxide: Mg, Si.") {
		t.Error(read.warnings, err)
	}
	if _, err := read.find("ol"); err == nil || !strings.HasSuffix(err.Error(), "The table has olivine") {
		t.Error(err)
	}
	_, err = readLibrary(write(t, "name,SiO2,MgO,iron\nolivine,40.8,49.4,9.6"), table.Options{})
	if err == nil || !strings.HasSuffix(err.Error(), "left out: iron") {
		t.Error(err)
	}
}
