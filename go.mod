module github.com/pincer/pincer

go 1.26
