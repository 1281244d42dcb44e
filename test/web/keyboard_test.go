package web

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// tabThrough presses Tab until every control in view has had the focus, and fails if one never does.
// The nodes' tiles are one stop, within which the arrow keys move.
func (p *tab) tabThrough() {
	p.T.Helper()
	controls := eval[int](p, `(window.unreached = new Set([...(document.querySelector('dialog[open]') ?? document)
		.querySelectorAll('button, select, input, textarea, summary, a, canvas, #map')]
		.filter((e) => e.checkVisibility() && !e.disabled && !e.matches('#nodes [aria-pressed="false"]')))),
		addEventListener('focusin', (e) => unreached.delete(e.target)),
		unreached.delete(document.activeElement), unreached.size`)
	p.do(chromedp.KeyEvent(strings.Repeat(kb.Tab, controls+10)))
	if left := eval[[]string](p, `[...unreached].map((e) => e.id || e.textContent)`); len(left) > 0 || controls < 3 {
		p.T.Errorf("of %d controls, Tab does not reach %q", controls, left)
	}
}

// This uses no mouse.
func TestEveryControlWorksByKeyboard(t *testing.T) {
	p := openFile(t, "#lesson=uora-example")
	p.shows("#step-title", "Three kinds")
	p.press("#step-buttons button", kb.Enter)
	p.shows("#frame-title", "Trigger")
	p.press("#parameter-drawer summary", kb.Enter)
	p.tabThrough()
	p.press("#air", kb.ArrowRight)
	p.shows("#frame-title", "Data")
	p.press("#fault-drawer summary", kb.Enter+kb.Escape)
	p.boxOf("#map")
	p.press("#fault-add", " ")
	p.shows("#faults", "loss 30% at sta1")
	p.tabThrough()
	p.press("#faults button", kb.Enter)
	p.await(`!document.querySelector('#faults li')`)

	clock := p.text("#clock")
	p.press("#air", "s")
	p.await(`document.querySelector('#clock').textContent !== %q`, clock)
	p.press("#air", "b")
	p.shows("#clock", clock)
	p.press("#air", "++"+kb.Home)
	p.boxOf("#rewind")
	// A replay takes a while, and must leave the focus where the user has moved it meanwhile.
	eval[any](p, `[document.querySelector('#rewind').addEventListener('click', () => document.querySelector('#edit').focus())]`)
	p.press("#rewind", kb.Enter)
	p.settle("#rewind")
	if focused := eval[string](p, `document.activeElement.id`); focused != "edit" {
		t.Errorf("the end of a rewind has moved the focus to %q", focused)
	}
	p.await(`parseFloat(document.querySelector('#clock').textContent) < parseFloat(%q)`, clock)

	p.press(`#nodes [aria-pressed="true"]`, kb.ArrowRight)
	p.shows("#decision-name", "sta2")
	p.press("#map", kb.PageDown+kb.ArrowUp)
	p.await(`new URLSearchParams(location.hash).get('scenario')?.match(/name: sta3\s+position/)`)
	p.press("#remove-node", kb.Enter)
	p.shows("#active-text", "10 of 10")
	p.press("#add-ap", kb.Enter)
	p.await(`document.querySelectorAll('#map rect').length === 2`)
	p.press("#active", kb.ArrowLeft)
	p.shows("#nodes-note", "9 active")
	p.press("#beside", kb.ArrowDown)
	p.boxOf("#air-beside")
	p.press("#show-curve", kb.Enter)
	p.boxOf("#curve")
	p.press("#next", kb.Enter)
	p.shows("#step-count", "Step 2")

	p.press("#edit", kb.Enter)
	p.boxOf("#editor-text")
	eval[any](p, `[document.querySelector('#editor-text').select()]`)
	p.press("#editor-text", "seed: 2\rstatons: {count: 4}")
	p.shows("#remarks", "Error at line 2: statons")
	p.shows("#editor-lines .refused", "2")
	p.tabThrough()
	p.checkLayout("editor")
	p.press("#remarks button", kb.Enter)
	p.do(chromedp.KeyEvent("stations: {count: 4}"))
	p.press("#editor-run", kb.Enter)
	p.shows("#active-text", "4 of 4")
	p.await(`!document.querySelector('dialog[open]')`)
	p.press("#keep", kb.Enter)
	p.tabThrough()
	p.checkLayout("save")
}
