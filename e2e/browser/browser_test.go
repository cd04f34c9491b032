// Package browser opens the coordinator's reports in Chromium. It is a module of its own, so
// that the project's tests need nothing but Go. MONTEVAR_SCREENSHOTS names a folder for pictures of them.
package browser

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

func TestReports(t *testing.T) {
	site := newSite(t)
	browser := startChromium(t)
	const held = " --prices prices.csv --portfolio portfolio.csv"
	for _, c := range []struct {
		name, folder, command string
		charts                int
		words                 string
	}{
		{"simulate", "sample", "simulate --config montevar.yaml --contributions --limits limits.csv", 6, "one 10-day period in 100"},
		{"study", "sample", "simulate --horizon 1,5,10,20 --drawdown --precision 1%" + held, 8, "the target of ±1% is met"},
		{"study-compare", "sample", "simulate --model gjr-gpd,gjr-t,normal --horizon 1,10,20 --drawdown --precision 1% --limits limits.csv" + held, 11, "Differences from gjr-gpd"},
		{"study-far-tail", "sample", "simulate --level 99.9,99.99 --importance --paths 2e5" + held, 3, "aimed at 99.99%"},
		{"var", "sample", "var --model gjr-gpd,historical,riskmetrics" + held, 4, "The 3 models"},
		{"var-series", "sample", "var --prices prices.csv --asset TOY_BANK,TOY_OIL,TOY_TECH --model gjr-t,historical", 3, "Of 3 series"},
		{"stress", "sample", "stress --scenarios scenarios.yaml --worst 2 --limits limits.csv" + held, 5, "The worst scenario"},
		{"backtest", "sample", "backtest --prices prices.csv --asset TOY_BANK --model gjr-normal,historical --refit 100 --forecasts f.csv", 4, "The best model"},
		{"evaluate", "sample", "backtest --evaluate f.csv", 4, "The best model"},
		{"fit", "sample", "fit" + held, 4, "TOY_BANK"},
		{"describe", "sample", "describe --prices prices.csv --asset TOY_BANK,TOY_OIL", 8, "TOY_BANK"},

		{"odd-simulate", "odd", "simulate --paths 1e4 --contributions" + held, 4, oddNames[0]},
		{"odd-study", "odd", "simulate --paths 1e4 --model normal,historical --horizon 1,2 --contributions" + held, 6, oddNames[0]},
		{"odd-var", "odd", "var --prices prices.csv", 3, oddNames[0]},
		{"odd-stress", "odd", "stress --worst 2" + held, 4, oddNames[0]},
		{"odd-backtest", "odd", "backtest --prices prices.csv --model historical,riskmetrics --window 250", 8, oddNames[0]},
		{"odd-fit", "odd", "fit --prices prices.csv", 4, oddNames[0]},
		{"odd-describe", "odd", "describe --prices prices.csv", 8, oddNames[0]},

		{"large-simulate", "large", "simulate --paths 1e4 --contributions --model normal --copula gaussian" + held, 5, "500 factors"},
		{"large-var", "large", "var --prices prices.csv --model historical,riskmetrics", 3, "Of 500 series"},
		{"large-stress", "large", "stress --worst 3" + held, 4, "500 positions"},
		{"large-backtest", "large", "backtest --prices prices.csv --model historical --window 250 --level 95", 12, "500 series"},
		{"large-fit", "large", "fit --prices prices.csv --model normal --copula gaussian", 1, "500"},
		{"large-describe", "large", "describe --prices prices.csv", 1, "500"},
	} {
		t.Run(c.name, func(t *testing.T) {
			path := site.report(t, c.folder, c.command)
			if info, err := os.Stat(path); err != nil || info.Size() > 5e6 {
				t.Fatalf("the file is missing or over 5 MB: %v, %v", info, err)
			}
			tab, complaints := open(t, browser, "file://"+filepath.ToSlash(path))
			for _, width := range []int64{1280, 390} {
				check(t, chromedp.Do(tab, chromedp.EmulateViewport(width, 900)))
				seen, err := chromedp.Run(tab, chromedp.Evaluate[sight](look))
				check(t, err)
				if seen.Charts < c.charts || seen.Figures < 2 || seen.Answer == "" || len(seen.Faults) > 0 {
					t.Errorf("%d wide: %d charts, %d figures, the answer %q, faults %q", width, seen.Charts, seen.Figures, seen.Answer, seen.Faults)
				}
				for _, words := range []string{c.words, "SHA-256", "coordinator " + strings.Fields(c.command)[0]} {
					if !strings.Contains(seen.Text, words) {
						t.Errorf("the page lacks %q", words)
					}
				}
				if folder := os.Getenv("MONTEVAR_SCREENSHOTS"); folder != "" {
					picture, err := chromedp.Run(tab, chromedp.FullScreenshot(100))
					check(t, err)
					check(t, os.WriteFile(filepath.Join(folder, fmt.Sprintf("%s-%d.png", c.name, width)), picture, 0o666))
				}
			}
			if all := complaints(); all != nil {
				t.Error(all)
			}
		})
	}
}

// A sight is what look finds.
type sight struct {
	Charts, Figures int
	Answer, Text    string
	Faults          []string
}

const look = `(() => {
	const all = (selector, within = document) => [...within.querySelectorAll(selector)];
	const box = e => e.getBoundingClientRect(), width = document.documentElement.clientWidth, Faults = [];
	if (document.documentElement.scrollWidth > width) Faults.push('the page scrolls sideways');
	if (getComputedStyle(document.body).borderTopWidth == '0px') Faults.push('the style was refused');
	for (const e of all('script, iframe, object, marquee, [onerror], [onload], [style], a:not([href^="#"])')) Faults.push('markup: ' + e.outerHTML);
	for (const e of all('img')) if (!e.naturalWidth) Faults.push('a broken image');
	for (const e of all('.plot text')) if (box(e).left < 0 || box(e).right > width) Faults.push('cut off: ' + e.textContent);
	for (const plot of all('.plot')) {
		const labels = all('text.x', plot).filter(e => box(e).width > 0);
		labels.slice(1).forEach((e, i) => box(e).left < box(labels[i]).right && Faults.push('overlap: ' + e.textContent));
	}
	if (/NaN|\bInf\b|ZgotmplZ|%!/.test(document.body.innerHTML.replace(/data:[^"]*/g, ''))) Faults.push('a value is not a number');
	const drawn = figure => all('path, rect, img, td[class^=h]', figure).some(e => box(e).width + box(e).height > 20);
	return {
		Charts: all('figure:not(.table)').filter(drawn).length, Figures: all('.figures b').filter(e => e.innerText).length,
		Answer: document.querySelector('.answer')?.innerText ?? '', Text: document.body.textContent, Faults,
	};
})()`

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// startChromium does without the sandbox, which root cannot have. The pages are our own.
func startChromium(t *testing.T) context.Context {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.NoSandbox, chromedp.WSURLReadTimeout(2*time.Minute))
	allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stop)
	browser, stop := chromedp.NewContext(allocator)
	t.Cleanup(stop)
	if err := chromedp.Do(browser); err != nil {
		t.Fatalf("%v; install chromium", err)
	}
	return browser
}

// open loads a page in a new tab, and records its requests and all that it puts on the console.
func open(t *testing.T, browser context.Context, url string) (tab context.Context, complaints func() []string) {
	tab, stop := chromedp.NewContext(browser)
	t.Cleanup(stop)
	var mu sync.Mutex
	var all []string
	loaded := false
	check(t, chromedp.Listen(tab, func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			if e.Request.URL == url {
				loaded = true
			} else if !strings.HasPrefix(e.Request.URL, "data:") {
				all = append(all, "request: "+e.Request.URL)
			}
		case *log.EventEntryAdded:
			all = append(all, "log: "+e.Entry.Text)
		case *runtime.EventConsoleAPICalled, *runtime.EventExceptionThrown:
			all = append(all, fmt.Sprintf("console: %+v", e))
		}
	}))
	check(t, chromedp.Do(tab, chromedp.Navigate(url)))
	return tab, func() []string {
		mu.Lock()
		defer mu.Unlock()
		if !loaded {
			return append(all, "not even the page's own request was seen")
		}
		return all
	}
}
