// Go's compress/flate, compress/zlib and compress/gzip as a flatelab server.
package main

import (
	"bufio"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"io"
	"runtime"
	"strconv"
)

func main() {
	abilities := "dictionary level chunks splits buffer sync-flush"
	serve(abilities, runtime.Version(), func(job *job) (string, error) {
		if job.settings["role"] == "decoder" {
			return decode(job)
		}
		return "", encode(job)
	})
}

// pieceReader gives no more than one piece at a time.
type pieceReader struct {
	pieces []piece
	given  int
}

func (r *pieceReader) Read(buffer []byte) (int, error) {
	for len(r.pieces) > 0 && len(r.pieces[0].bytes) == 0 {
		r.pieces = r.pieces[1:]
	}
	if len(r.pieces) == 0 {
		return 0, io.EOF
	}
	count := copy(buffer, r.pieces[0].bytes)
	r.pieces[0].bytes = r.pieces[0].bytes[count:]
	r.given += count
	return count, nil
}

func decode(job *job) (consumed string, err error) {
	pieces := &pieceReader{pieces: job.pieces}
	input := bufio.NewReader(pieces)
	var decoder io.Reader
	switch job.settings["format"] {
	case "raw":
		decoder = flate.NewReaderDict(input, job.dictionary)
	case "zlib":
		decoder, err = zlib.NewReaderDict(input, job.dictionary)
	default:
		decoder, err = gzip.NewReader(input)
	}
	if err != nil {
		return "", err
	}
	var buffer []byte
	if size, _ := strconv.Atoi(job.settings["buffer"]); size > 0 {
		buffer = make([]byte, size)
	}
	_, err = io.CopyBuffer(output{}, decoder, buffer)
	return strconv.Itoa(pieces.given - input.Buffered()), err
}

func encode(job *job) (err error) {
	level, _ := strconv.Atoi(job.settings["level"])
	var encoder interface {
		io.WriteCloser
		Flush() error
	}
	switch job.settings["format"] {
	case "raw":
		encoder, err = flate.NewWriterDict(output{}, level, job.dictionary)
	case "zlib":
		encoder, err = zlib.NewWriterLevelDict(output{}, level, job.dictionary)
	default:
		encoder, err = gzip.NewWriterLevel(output{}, level)
	}
	if err != nil {
		return err
	}
	for _, piece := range job.pieces {
		if _, err = encoder.Write(piece.bytes); err == nil && piece.flush {
			err = encoder.Flush()
			send('M', nil)
		}
		if err != nil {
			return err
		}
	}
	return encoder.Close()
}
