// The PDF layout of a sheet. All text arrives as JSON strings, which Typst prints as they are.
#let sheet = json("data.json")
#pdf.attach("calclib-record.json", mime-type: "application/json", relationship: "source", description: "Inputs and results")

#let accent = rgb("#17405f")
#let muted = rgb("#56616b")
#let hairline = 0.4pt + rgb("#c9d0d6")
#let tint = rgb("#eaf0f5")
#let good = rgb("#1b6b3a")
#let bad = rgb("#a81c1c")
#let caution = rgb("#8a5a00")
#let conditional = rgb("#5b3f9e")
#let faces = ("Noto Sans", "Noto Sans Devanagari", "STIX Two Math")
#let small(body) = text(size: 7.2pt, fill: muted, body)
#let clipped(string, most) = {
  let letters = string.clusters()
  if letters.len() > most { letters.slice(0, most).join() + "…" } else { string }
}

#set document(title: sheet.title)
#set text(font: faces, size: 8.5pt, lang: "en", ligatures: false)
#set par(leading: 0.55em, spacing: 0.85em)
#set block(spacing: 0.85em)
#show math.equation: set text(font: ("STIX Two Math", "New Computer Modern Math") + faces, size: 9.5pt)
#show math.equation.where(block: true): set align(left)
#show raw: set text(font: ("DejaVu Sans Mono",) + faces, size: 7.5pt)
// A long word may break anywhere, or it would run off the page. Looking for them is slow.
#show: body => if not sheet.has_long_words { body } else {
  show regex("[^\\s\\p{Devanagari}]{26,}"): it => it.text.clusters().map(box).join()
  body
}
// The margins read their own file. Holding `sheet` would make it part of every block's style, and
// no layout could be reused.
#set page(
  paper: if sheet.paper == "Letter" { "us-letter" } else { "a4" },
  margin: (x: 15mm, top: 16mm, bottom: 14mm),
  header: context if here().page() > 1 {
    let sheet = json("margins.json")
    let parts = (sheet.project, sheet.job_number, sheet.title).filter(part => part != "")
    let revision = if sheet.revision != "" { "Rev. " + clipped(sheet.revision, 12) + "  ·  " }
    let verdict = text(fill: if sheet.status == "conditional" { conditional } else { muted }, strong(sheet.verdict))
    small(grid(
      columns: (1fr, auto), inset: (bottom: 4pt), stroke: (bottom: hairline),
      parts.map(part => clipped(part, 60)).join("  ·  "), [#revision#verdict],
    ))
  },
  footer: context small[
    #let sheet = json("margins.json")
    #if sheet.case != "" [#clipped(sheet.case, 60) · ]#clipped(sheet.date, 30) #h(1fr)
    Page #here().page() of #counter(page).final().first()
  ],
)

// The last resort for what is too wide and cannot break.
#let fitted(body) = layout(room => {
  let width = measure(body).width
  if width <= room.width { body } else { scale(room.width / width * 100%, reflow: true, box(width: width, body)) }
})
#let result(body) = box(fill: tint, inset: (x: 2pt), outset: (y: 2.2pt), radius: 1.5pt, if type(body) == str { body } else { $body$ })
// pdf/objects.py joins these two kinds of link.
#let to(anchor, body) = link("#" + anchor, body)
#let anchored(anchor) = if anchor != "" { pdf.artifact(link("at:" + anchor, box(width: 0.01pt, height: 5pt))) }
#let maths(source) = eval(source, mode: "math", scope: (result: result))
// The mark of what has changed since the last issue.
#let revised = block.with(width: 100%, stroke: (left: 2.5pt + black), outset: (left: 3mm))
#let maths-row(source) = math.equation(block: true, maths(source).body)
#let maths-lines(lines, is-wide: true) = {
  let rows = lines.map(maths-row)
  if is-wide { rows = rows.map(fitted) }
  if rows.len() == 1 { rows.first() } else { stack(spacing: 4pt, ..rows) }
}
// Within a line of text, a matrix would be set small and a bar would merge with a table's rule.
#let inline-maths(source) = {
  if "mat(" in source { box(inset: (y: 1pt), maths-lines((source,), is-wide: false)) }
  else if "overline(" in source { box(inset: (top: 2pt), maths(source)) }
  else { maths(source) }
}
#let pictured(item) = layout(room => {
  let alt = item.at("caption", default: item.at("alt", default: none))
  let natural = image(item.picture, alt: alt, width: calc.min(item.width * 1pt, room.width))
  if measure(natural).height > 200mm { image(item.picture, alt: alt, height: 200mm) } else { natural }
})

#let inlines(items) = if type(items) == str { items } else { for item in items {
  if type(item) == str { item }
  else if "math" in item { item.math.map(inline-maths).join(" ") }
  else if "code" in item { raw(item.code) }
  else if "break" in item { linebreak() }
  else if "picture" in item { box(pictured(item)) }
  else if "link" in item { link(item.link, if item.link.starts-with("#") { inlines(item.text) } else { underline(inlines(item.text)) }) }
  else if "room" in item { box(width: 113pt, anchored(item.room)) }
  else if "ink" in item {
    let words = text(fill: rgb(item.ink), inlines(item.text))
    if item.ground == none { words } else { box(fill: rgb(item.ground), outset: (x: 1pt, y: 2pt), words) }
  }
  else {
    let styles = (strong: strong, em: emph, del: strike, u: underline, sub: sub, sup: super, small: small)
    styles.at(item.style)(inlines(item.text))
  }
} }

// A failure is white on dark, so that it stands out in greyscale too.
#let badge(passed) = box(
  inset: (x: 3pt), outset: (y: 2.2pt), radius: 1.5pt,
  fill: if not passed { bad }, stroke: 0.6pt + if passed { good } else { bad },
  text(size: 7pt, weight: "bold", fill: if passed { good } else { white }, if passed [PASS] else [FAIL]),
)

#let column-title(title) = {
  set par(leading: 5pt)
  text(size: 7.2pt, weight: "bold", fill: accent, inlines(title))
}
// A row whose lines can be counted is given its height, or Typst would lay it out twice.
// `more` has each row's cells in further columns, whose widths are `beside`.
#let ruled(part, beside: (), more: (), rows: auto) = {
  set text(size: 8pt)
  show math.equation: set text(size: 9pt)
  let count = part.align.len()
  let insets = part.insets + beside.map(_ => (3.5, 3.5))
  let roomy = insets.map(((left, right)) => (left: left * 1pt, right: right * 1pt, y: 2.7pt))
  // Words that are wider than was thought take the gap between the columns, and do not wrap.
  let sides = (part.align + "r" * beside.len()).clusters()
  let tight = roomy.zip(sides).map(((inset, side)) => {
    if side == "l" { (left: inset.left, right: -3.5pt, y: 0pt) }
    else if side == "r" and inset.right > 0pt { (left: inset.left - 7pt, right: inset.right, y: 0pt) }
    else { 0pt }
  })
  let heights = part.lines.map(lines => (auto, 11.1pt, 21.3pt).at(lines))
  let padded(row) = row.zip(roomy).map(((cell, inset)) => table.cell(inset: inset, cell))
  let (cells, own-heights) = ((), ())
  if part.header.any(title => title not in ("", ())) {
    let titles = part.header.map(column-title) + beside.map(_ => none)
    cells += (table.header(..if heights.first() == auto { padded(titles) } else { titles }), table.hline(stroke: 0.7pt + accent))
    own-heights.push(heights.first())
  }
  for (index, row) in if rows == auto { part.rows.enumerate() } else { rows } {
    let height = heights.at(index + 1)
    own-heights.push(height)
    if row.len() < count {
      let words = text(size: 7.2pt, weight: "bold", inlines(row.first()))
      cells.push(table.header(level: 2, table.cell(colspan: count, fill: tint, inset: (x: 3.5pt, y: 2.7pt), words)))
      continue
    }
    for column in part.not_plain { row.at(column) = inlines(row.at(column)) }
    if part.anchors != () { row.first() = anchored(part.anchors.at(index)) + row.first() }
    if index in part.changed_rows { row.first() = place(dx: -3.5pt - 2mm, left + horizon, line(angle: 90deg, length: 11.4pt, stroke: 2.5pt)) + row.first() }
    row += more.at(index, default: ())
    cells += if height == auto { padded(row) } else { row }
  }
  table(
    columns: part.widths.map(share => share * 1fr) + beside, rows: own-heights,
    inset: tight, align: sides.map(side => (l: left, c: center, r: right).at(side) + horizon),
    stroke: (bottom: hairline, rest: none),
    ..cells,
  )
}

#let data-table(item) = {
  let (first, ..others) = item.bands.first()
  let part = first.widths.sum() / 510
  if item.caption != "" { block(sticky: true, below: 3pt, strong(inlines(item.caption))) }
  if others != () { for band in item.bands {
    let parts = band.map(each => block(width: (100% + 12pt) / (others.len() + 1) - 12pt, ruled(each)))
    block(breakable: false, spacing: 6pt, stack(dir: ltr, spacing: 12pt, ..parts))
  } }
  else { block(breakable: first.rows.len() > 12 or item.is_tall, spacing: 6pt, {
    if part < 1.02 { block(width: if part < 0.98 { part * 100% } else { 100% }, ruled(first)) }
    // What is shrunk to fit cannot run over a page, so it goes in parts.
    else { for rows in if first.rows == () { ((),) } else { first.rows.enumerate().chunks(39) } {
      block(fitted(box(width: part * 510pt, ruled(first, rows: rows))))
    } }
  }) }
}

// Typst remembers each call, so what is the same in every case has a function of its own.
#let lead(anchor, number, description, is-check) = {
  (block(width: 8mm, anchored(anchor) + small(number)),)
  if description != none {
    (block(width: 38mm, inset: (right: 2mm), text(size: 7.6pt, weight: if is-check { "bold" } else { "regular" }, {
      set par(leading: 3.6pt)
      show math.equation: set text(size: 8.5pt)
      inlines(description)
    })),)
  }
}
#let margin(line) = {
  let references = line.near.map(each => to(each.anchor, "(" + each.place + ")"))
  references += line.earlier.map(each => box[#each.symbol.map(maths).join() #to(each.anchor, "(" + each.place + ")")])
  let parts = line.governs.map(each => small[#each.map(maths).join(" ") governs] + h(3pt))
  if line.clause != "" { parts.push(text(size: 6.8pt, fill: muted, line.clause)) }
  if references != () { parts.push(text(size: 6.4pt, fill: accent, references.join(" "))) }
  if line.passed != none { parts.push(box(inset: (left: 2pt, top: 2.2pt), badge(line.passed))) }
  set par(leading: 3.6pt)
  set align(right)
  show math.equation: set text(size: 7.8pt)
  parts.join(" ")
}

// The margin has whatever room the working leaves. A grid would lay each part out twice.
#let ruled-off = block.with(width: 100%, spacing: 0pt, inset: (y: 3.2pt), stroke: (bottom: hairline))
#let leading-on = block.with(width: 100%, spacing: 0pt, inset: (y: 2.6pt), sticky: true)
#let working-line(line) = {
  let start = if line.lead.at(2) == none { 8mm } else { 46mm }
  let end = if line.kind != "text" { 46mm + line.ems * 9.5pt } else if line.margin == none { 100% - 2mm } else { 100% - 32mm }
  let body = if line.kind == "text" { inlines(line.text) } else { maths-lines(line.math, is-wide: line.is_wide) }
  if line.kind == "text" or line.is_wide { body = block(width: end - start, body) }
  let row = stack(dir: ltr, ..lead(..line.lead), body, ..if line.margin != none { (1fr, block(width: 100% - end - 2mm, margin(line.margin))) })
  let frame = if line.kind == "equation" { ruled-off } else { leading-on }
  // Only the later rows of a very long equation may go on to the next page.
  row = if line.more == () { frame(breakable: false, row) } else {
    frame(block(breakable: false, below: 4pt, row) + block(above: 4pt, width: end, inset: (left: start), maths-lines(line.more)))
  }
  if line.changed { revised(spacing: 0pt, sticky: line.kind != "equation", row) } else { row }
}

#show heading: it => block(sticky: true, width: 100%, above: if it.level == 1 { 11pt } else { 8pt }, below: 4pt, {
  text(size: if it.level == 1 { 10.5pt } else { 8.8pt }, fill: accent, weight: "bold", it.body)
})

#let blocks(items) = for (index, item) in items.enumerate() {
  let next = items.at(index + 1, default: (type: "")).type
  let body = if item.type == "heading" {
    let number = item.at("number", default: "")
    if item.at("new_page", default: false) { pagebreak(weak: true) }
    let title = heading(level: calc.max(item.level - 1, 1), [#anchored(item.at("anchor", default: ""))#if number != "" [#number#sym.space.en]#inlines(item.text)])
    if "anchor" in item [#title#label(item.anchor)] else { title }
  }
  else if item.at("sticky", default: false) or (item.type == "paragraph" and "small" not in item and next == "table") { block(sticky: true, inlines(item.text)) }
  else if item.at("small", default: false) {
    show math.equation: set text(size: 8pt)
    block(above: 4pt, small(inlines(item.text)))
  }
  else if item.type == "paragraph" { parbreak(); inlines(item.text); parbreak() }
  else if item.type == "list" {
    let entries = item.entries.map(blocks)
    if item.start == none { list(..entries) } else { enum(start: item.start, ..entries) }
  }
  else if item.type == "quote" { block(stroke: (left: 1.5pt + muted), inset: (left: 7pt, y: 2pt), blocks(item.content)) }
  else if item.type == "code" { raw(item.text, block: true) }
  else if item.type == "rule" { line(length: 100%, stroke: hairline) }
  else if item.type == "math" {
    block(inset: (left: 4mm), grid(
      columns: (1fr, auto), row-gutter: 5pt, align: (left + horizon, right + horizon),
      ..item.rows.map(((lines, tag)) => if tag == "" { grid.cell(colspan: 2, maths-lines(lines)) } else { (maths-lines(lines), pad(left: 6mm, tag)) }).flatten(),
    ))
  }
  else if item.type == "table" { data-table(item) }
  else if item.type == "lines" { block(spacing: 3pt, align(horizon, item.lines.map(working-line).join())) }
  else if item.type == "figure" {
    block(breakable: false, width: 100%, align(center, {
      pictured(item)
      if item.caption != "" { block(above: 4pt, small(item.caption)) }
    }))
  }
  if item.at("changed", default: false) { revised(body) } else { body }
}

// Title block
#let field(label, value, span: 1) = grid.cell(colspan: span, {
  block(below: 3.5pt, text(size: 6.2pt, fill: muted, upper(label)))
  if value == "" { hide[X] } else { value }
})
#grid(
  columns: (1fr, auto), column-gutter: 5mm, align: horizon,
  {
    show title: it => text(size: 15pt, weight: "bold", fill: accent, it.body)
    title(sheet.title)
    if sheet.subtitle != "" { block(above: 6pt, text(fill: muted, sheet.subtitle)) }
  },
  if sheet.logo != none { image(sheet.logo.picture, width: 36mm, height: 13mm, fit: "contain") },
)
#grid(
  columns: (1.3fr, 1.3fr, 1.3fr, 1fr, 1fr), inset: 4pt, stroke: 0.5pt + rgb("#8d99a4"),
  field("Project", sheet.project, span: 2), field("Case", sheet.case),
  field("Job number", sheet.job_number), field("Revision", sheet.revision),
  field("Calculated by", sheet.author), field("Checked by", sheet.checker),
  field("Checker's signature and date", "", span: 2), field("Date", sheet.date),
)

// Verdict, checks and warnings
#{
  let colour = (pass: good, fail: bad, conditional: conditional).at(sheet.status, default: caution)
  let passed = sheet.status in ("pass", "conditional")
  let verdict = grid(
    columns: (auto, 1fr), inset: (x: 9pt, y: 7pt), align: horizon, stroke: 0.9pt + colour,
    fill: (x, y) => if x == 0 and not passed { colour } else { colour.lighten(93%) },
    text(size: 13pt, weight: "bold", fill: if passed { colour } else { white }, sheet.verdict),
    sheet.verdict_sentence,
  )
  // A double border tells it from a pass in greyscale.
  if sheet.status == "conditional" { block(stroke: 0.9pt + colour, inset: 2pt, below: 4pt, verdict) } else { verdict }
  for condition in sheet.conditions {
    block(width: 100%, above: 2pt, inset: (x: 5pt, y: 3.5pt), fill: colour.lighten(93%), stroke: (left: 2pt + colour))[
      #text(weight: "bold", fill: colour)[Condition] #h(0.4em) #condition
    ]
  }
}
#if sheet.sketch != none { blocks((sheet.sketch,)) }
#if sheet.checks.rows != () {
  ruled(sheet.checks, beside: (38pt, 32pt), more: sheet.checks.outcomes.map(((used, passed)) => {
    let bar = rect(width: used * 100%, height: 100%, fill: if passed { good.lighten(40%) } else { bad })
    (box(width: 31pt, height: 5.5pt, stroke: 0.5pt + muted, align(left, bar)), badge(passed))
  }))
}
#for warning in sheet.warnings {
  block(width: 100%, spacing: 3pt, inset: 5pt, fill: rgb("#fdf4de"), stroke: (left: 2pt + caution))[
    #text(weight: "bold", fill: caution)[Warning] #h(0.4em) #warning
  ]
}
#for note in sheet.notes { block(note) }
#if sheet.contents.len() > 0 {
  let entry(step) = par(hanging-indent: 6mm, spacing: 0.55em, to(step.anchor, {
    box(width: 6mm, step.at("number", default: "")) + inlines(step.text) + box(width: 1fr, inset: (x: 3pt), line(length: 100%, stroke: (paint: muted, thickness: 0.5pt, dash: "loosely-dotted")))
    context locate(label(step.anchor)).page()
  }))
  let half = calc.ceil(sheet.contents.len() / 2)
  block(breakable: false, above: 9pt, below: 10pt, {
    text(weight: "bold", fill: accent)[Contents]
    grid(columns: (1fr, 1fr), column-gutter: 18mm, ..sheet.contents.chunks(half).map(steps => steps.map(entry).join()))
    small[Beside a formula, in brackets, is where its symbols were set: a line, a table or the inputs. Click to go there.]
  })
}

#blocks(sheet.body)
#{
  set text(size: 7.8pt)
  show math.equation: set text(size: 8.8pt)
  blocks(sheet.closing)
}
#block(above: 9pt, width: 100%, inset: (top: 5pt), stroke: (top: hairline), small[
  *Provenance.* #sheet.provenance.join(" ")
])
