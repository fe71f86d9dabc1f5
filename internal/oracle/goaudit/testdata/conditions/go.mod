module conditions

go 1.17
