package ranges

// Lasts tells the cache that ranges never change once they are found.
func (*Ranges) Lasts() {}
