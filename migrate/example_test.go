package migrate_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/rrconv/rrconv/migrate"
)

func ExampleRun() {
	dst, _ := os.MkdirTemp("", "archive")
	defer os.RemoveAll(dst)

	var percent int64
	report, err := migrate.Run(context.Background(), "../testdata/sample.rr2", dst, migrate.Options{
		Compress: "zstd",
		Progress: func(done, total int64) { percent = 100 * done / total },
	})
	if err != nil {
		log.Panic(err)
	}
	for _, r := range report.Results {
		fmt.Println(r.Source, r.Status, r.Output, r.Messages)
	}
	fmt.Println(report.Failed, "failed at", percent, "%")
	// Output:
	// sample.rr2 converted sample.rr4.zst 50
	// 0 failed at 100 %
}

func ExampleVerify() {
	dst, _ := os.MkdirTemp("", "archive")
	defer os.RemoveAll(dst)
	if _, err := migrate.Run(context.Background(), "../testdata/sample.rr2", dst, migrate.Options{}); err != nil {
		log.Panic(err)
	}
	_ = os.Remove(filepath.Join(dst, "sample.rr4"))

	audit, err := migrate.Verify(context.Background(), dst, migrate.Options{})
	for _, f := range audit.Findings {
		fmt.Println(f.Name, "is", f.Fault)
	}
	fmt.Println(audit.Outputs, "listed", err)
	// Output:
	// sample.rr4 is missing
	// 1 listed <nil>
}
