module kept

go 1.24
