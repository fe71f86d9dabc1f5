package cache

import "testing"

func TestABundleKeepsWhatWasUsedAndAsMuchAgain(t *testing.T) {
	c := Open(t.TempDir())
	// run adds a record of one byte.
	run := func(key byte, cutShort bool) {
		b := c.Bundle(Key{})
		b.Put(Key{key}, []byte{key})
		b.Save(cutShort)
	}
	expect := func(want string) {
		t.Helper()
		got, b := "", c.Bundle(Key{})
		for _, key := range []byte("abcd") {
			data, _ := b.Get(Key{key})
			got += string(data)
		}
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	run('a', false)
	run('b', false)
	expect("ab")
	run('c', false)
	expect("bc")
	run('d', true)
	expect("bcd")
	write(t, entries(t, c)[0], []byte("damaged"))
	expect("")
}
