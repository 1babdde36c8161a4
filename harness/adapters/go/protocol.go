package main

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"strings"
)

var (
	requests = bufio.NewReaderSize(os.Stdin, 1<<16)
	replies  = bufio.NewWriterSize(os.Stdout, 1<<16)
)

type piece struct {
	bytes []byte
	flush bool
}

type job struct {
	settings   map[string]string
	dictionary []byte
	pieces     []piece
}

// output turns what is written to it into O frames.
type output struct{}

func (output) Write(bytes []byte) (int, error) {
	send('O', bytes)
	return len(bytes), nil
}

func send(tag byte, body []byte) {
	replies.Write(binary.LittleEndian.AppendUint32([]byte{tag}, uint32(len(body))))
	replies.Write(body)
}

// read exits at the end of the input.
func read(length uint32) []byte {
	bytes := make([]byte, length)
	if _, err := io.ReadFull(requests, bytes); err != nil {
		os.Exit(0)
	}
	return bytes
}

func readJob() *job {
	job := &job{settings: map[string]string{}}
	for {
		header := read(5)
		body := read(binary.LittleEndian.Uint32(header[1:]))
		switch header[0] {
		case 'J':
			for _, word := range strings.Fields(string(body)) {
				name, value, _ := strings.Cut(word, "=")
				job.settings[name] = value
			}
		case 'D':
			job.dictionary = body
		case 'I', 'S':
			job.pieces = append(job.pieces, piece{body, header[0] == 'S'})
		case 'E':
			return job
		}
	}
}

// serve leaves a panic to end the process, which flatelab reports as a crash.
func serve(abilities, about string, run func(*job) (consumed string, err error)) {
	send('H', []byte(fmt.Sprintf("flatelab/1 %s\n%s", abilities, about)))
	for replies.Flush() == nil {
		if consumed, err := run(readJob()); err != nil {
			send('R', []byte(err.Error()))
		} else {
			send('A', []byte(consumed))
		}
	}
}
