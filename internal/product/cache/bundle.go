package cache

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"maps"
	"slices"
	"sync"
)

// A Bundle is one entry that holds many small records, each under its own key. It is for any number of goroutines.
type Bundle struct {
	cache *Cache
	name  Key

	mutex sync.Mutex
	// records holds those that were loaded, in the order of their last use, and those that were added.
	records map[Key][]byte
	loaded  []Key
	used    map[Key]bool
}

// Bundle returns the one of a name, or nil if c is nil. Its name only says where to look: no record's validity depends on it.
func (c *Cache) Bundle(name Key) *Bundle {
	if c == nil {
		return nil
	}
	b := &Bundle{cache: c, name: NewKey(c.binary, []byte("bundle"), name[:]), records: map[Key][]byte{}, used: map[Key]bool{}}
	const head = sha256.Size + 4
	for data, _ := c.get(b.name); len(data) >= head; {
		key, end := Key(data), min(len(data), head+int(binary.LittleEndian.Uint32(data[sha256.Size:])))
		b.records[key], b.loaded, data = data[head:end], append(b.loaded, key), data[end:]
	}
	return b
}

// Get returns a record, which must not be changed.
func (b *Bundle) Get(key [sha256.Size]byte) ([]byte, bool) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	data, found := b.records[key]
	if found {
		b.used[key] = true
	}
	return data, found
}

// Put adds a record.
func (b *Bundle) Put(key [sha256.Size]byte, data []byte) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.records[key], b.used[key] = data, true
}

// Save writes the records that were used or added, if any was added. The others stay, the latest first, while
// they take no more room than those, so that an edit is cheap to undo. After a run that was cut short, all stay.
func (b *Bundle) Save(cutShort bool) {
	if b == nil || len(b.records) == len(b.loaded) {
		return
	}
	keys, size := slices.SortedFunc(maps.Keys(b.used), func(x, y Key) int { return bytes.Compare(x[:], y[:]) }), 0
	for _, key := range keys {
		size += len(b.records[key])
	}
	room := size
	for _, key := range b.loaded {
		if n := len(b.records[key]); !b.used[key] && (cutShort || n <= room) {
			keys, size, room = append(keys, key), size+n, room-n
		}
	}
	data := make([]byte, 0, size+len(keys)*(sha256.Size+4))
	for _, key := range keys {
		data = append(binary.LittleEndian.AppendUint32(append(data, key[:]...), uint32(len(b.records[key]))), b.records[key]...)
	}
	b.cache.put(b.name, data)
}
