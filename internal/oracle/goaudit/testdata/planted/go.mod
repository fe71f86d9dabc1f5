module planted

go 1.17
