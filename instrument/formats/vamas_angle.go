package formats

import "math"

// direction is a polar angle from the stage's upward axis and an azimuth, in
// degrees, as ISO 14976 gives those of the analyser and the sample's normal.
type direction struct{ polar, azimuth float64 }

func (b *block) readDirection(what string) direction {
	polar := b.optional(what)
	azimuth := b.optional(what)
	return direction{polar: polar, azimuth: azimuth}
}

// isStated is false for the placeholders of real writers: 0, 90 and 1e37.
func (d direction) isStated() bool { return d.polar != 0 && math.Abs(d.polar) < 90 }

// emissionAngle is the angle between the analyser and the sample's normal, or
// nil when the block does not settle it.
func (b *block) emissionAngle() *float64 {
	analyser, normal := b.takeOff, b.tilt
	switch {
	case !analyser.isStated() && !normal.isStated():
		return nil
	case !normal.isStated():
		return new(math.Abs(analyser.polar))
	case !analyser.isStated():
		return new(math.Abs(normal.polar))
	case analyser.polar == normal.polar && !b.fromMultiPak:
		// One angle written in both places. MultiPak means the two directions.
		return new(math.Abs(analyser.polar))
	case math.Abs(analyser.azimuth) > 360 || math.Abs(normal.azimuth) > 360:
		return nil
	}
	angle := angleBetween(analyser, normal)
	if angle >= 90 {
		return nil
	}
	return &angle
}

// angleBetween applies the spherical law of cosines, to a tenth of a degree.
func angleBetween(a, b direction) float64 {
	const radians = math.Pi / 180
	sinA, cosA := math.Sincos(a.polar * radians)
	sinB, cosB := math.Sincos(b.polar * radians)
	cosine := cosA*cosB + sinA*sinB*math.Cos((a.azimuth-b.azimuth)*radians)
	return math.Round(math.Acos(max(min(cosine, 1), -1))/radians*10) / 10
}
