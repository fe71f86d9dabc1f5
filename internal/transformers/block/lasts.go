package block

// Lasts tells the cache that an index never changes once it is filled.
func (*index) Lasts() {}
