package unreadable

// pincer:requires m > 0 // want "m is not declared here"
func F(n int) {}
