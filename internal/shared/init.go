package shared

// Init sets the value of a Uint64 that is not shared yet, without a fence.
func (x *Uint64) Init(v uint64) { x.v = v }
