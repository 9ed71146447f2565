package shared

// Pad keeps its neighbours in a struct off each other's cache lines. It is two
// 64-byte lines: Intel cores fetch lines in pairs, and Apple's are 128 bytes.
type Pad [128]byte

// NoCopy makes go vet report a copy of the struct that holds it.
type NoCopy struct{}

// Lock is what go vet looks for.
func (*NoCopy) Lock() {}

// Unlock is what go vet looks for.
func (*NoCopy) Unlock() {}
