// Adds search, sorting, short lists and printing to a report that can also be read without it.
//
// A list is an element with data-list, which says how many of its items show until all are asked for. An item may
// hold a list of its own, inside a <details>; its .key is then the text by which it is found.
"use strict";

(function () {
    const TYPING_PAUSE_MS = 150;
    const collator = new Intl.Collator("en", {numeric: true});
    const all = (selector, root = document) => Array.from(root.querySelectorAll(selector));
    const grouped = number => number.toLocaleString("en");

    // Without case or accents, as one name may be stored composed and another decomposed.
    const folded = text => text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase();

    function element(name, className, text) {
        return Object.assign(document.createElement(name), {className, textContent: text});
    }

    // Short lists

    const moreButtons = new Map();
    const wholeLists = new Set();

    function moreButtonOf(list) {
        if (!moreButtons.has(list)) {
            const button = element("button", "more", "");
            button.addEventListener("click", () => {
                if (!wholeLists.delete(list)) {
                    wholeLists.add(list);
                }
                shorten(list);
                if (!wholeLists.has(list)) {
                    button.scrollIntoView({block: "nearest"});
                }
            });
            (list.closest(".wide") || list.closest("table") || list).after(button);
            moreButtons.set(list, button);
        }
        return moreButtons.get(list);
    }

    function shorten(list) {
        const limit = Number(list.dataset.list);
        const isWhole = wholeLists.has(list);
        const items = Array.from(list.children).filter(item => !item.hidden);
        items.forEach((item, index) => item.classList.toggle("beyond", !isWhole && index >= limit));
        if (items.length > limit || moreButtons.has(list)) {
            const button = moreButtonOf(list);
            const rest = grouped(items.length - limit);
            button.hidden = items.length <= limit;
            button.textContent = isWhole ? `Show only the first ${limit}` : `Show ${rest} more`;
            button.dataset.printed = isWhole ? "" : `${rest} more in the report on screen`;
            button.setAttribute("aria-expanded", isWhole);
        }
    }

    // Sorting

    function sortKey(item, column, isNumber) {
        const cell = (item.cells || item.querySelector(".row").children)[column];
        return isNumber ? Number(cell.dataset.value) : cell.textContent.trim();
    }

    function sortBy(heading) {
        const headings = Array.from(heading.parentElement.children);
        const column = headings.indexOf(heading);
        const isNumber = heading.dataset.sort === "number";
        const before = heading.getAttribute("aria-sort");
        const sign = (before ? before === "ascending" : isNumber) ? -1 : 1;
        const compare = isNumber ? (left, right) => left - right : collator.compare;
        headings.forEach(other => other.removeAttribute("aria-sort"));
        heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
        for (const list of all("[data-list]", heading.closest(".sortable"))) {
            const keyed = Array.from(list.children, item => ({item, key: sortKey(item, column, isNumber)}));
            keyed.sort((left, right) => sign * compare(left.key, right.key));
            list.append(...keyed.map(entry => entry.item));
            shorten(list);
        }
    }

    function addSortButton(heading) {
        const button = element("button", "sort", "");
        button.title = "Sort by this column";
        button.append(...heading.childNodes);
        button.addEventListener("click", () => sortBy(heading));
        heading.append(button);
    }

    // Search

    const box = document.getElementById("search");
    const texts = new Map();
    const openedBySearch = new Set();
    let searched = "";

    // A folder's key ends in a slash, so that the keys above an item add up to its path.
    function textOf(item) {
        if (!texts.has(item)) {
            const key = item.querySelector(".key");
            texts.set(item, folded(key ? key.textContent : " " + item.textContent));
        }
        return texts.get(item);
    }

    // Hides the items that lack a word, in their own text and in that of the items above them. Returns how many of
    // the innermost remain.
    function filter(list, words, above) {
        let matches = 0;
        for (const item of list.children) {
            const text = words.length ? above + textOf(item) : "";
            const isMatch = words.every(word => text.includes(word));
            const inner = item.querySelector("[data-list]");
            const within = inner ? filter(inner, words, text) : 0;
            item.hidden = !isMatch && !within;
            matches += within || Number(isMatch);
            const fold = within && !isMatch && inner.closest("details");
            if (fold && !fold.open) {
                fold.open = true;
                openedBySearch.add(fold);
            }
        }
        shorten(list);
        return matches;
    }

    function search(text) {
        if (text === searched) {
            return;
        }
        searched = text;
        const words = folded(text).split(/\s+/).filter(Boolean);
        openedBySearch.forEach(fold => fold.removeAttribute("open"));
        openedBySearch.clear();
        const matches = new Map();
        let total = 0;
        for (const list of all("[data-list]").filter(outer => !outer.parentElement.closest("[data-list]"))) {
            matches.set(list, filter(list, words, ""));
            total += matches.get(list);
        }
        for (const holder of all("section, .part, .wide")) {
            holder.hidden = words.length > 0 && !all("[data-list]", holder).some(list => matches.get(list));
        }
        document.body.classList.toggle("searching", words.length > 0);
        document.getElementById("matches").textContent = words.length ? describeSearch(text.trim(), total) : "";
    }

    function describeSearch(text, total) {
        const found = ["Nothing matches", "1 entry matches"][total] || `${grouped(total)} entries match`;
        const unlisted = document.querySelector(".rest") ?
            "some of its lists are capped, so a file that is not found may still have a problem" :
            "a file with nothing to report is counted, but not listed";
        return `${found} \u201c${text}\u201d. Only what this report lists is searched; ${unlisted}.`;
    }

    function clearSearch() {
        box.value = "";
        search("");
    }

    function enableSearch() {
        let timer = 0;
        box.parentElement.hidden = false;
        box.addEventListener("input", () => {
            clearTimeout(timer);
            timer = setTimeout(() => {
                search(box.value);
                window.scrollTo(0, 0);
            }, TYPING_PAUSE_MS);
        });
        document.addEventListener("keydown", event => {
            if (event.key === "Escape") {
                clearSearch();
            } else if (event.key === "/" && event.target !== box && !event.ctrlKey && !event.metaKey) {
                event.preventDefault();
                box.focus();
            }
        });
        for (const link of all("a[href^='#']")) {
            link.addEventListener("click", () => {
                if (document.querySelector(link.hash).hidden) {
                    clearSearch();
                }
            });
        }
    }

    // The arrow keys open and close what Enter and Space do, and walk the folder tree.
    function moveByArrow(event) {
        const summary = event.target.closest("summary");
        if (!summary || event.altKey || event.ctrlKey || event.metaKey) {
            return;
        }
        const fold = summary.parentElement;
        const outer = fold.parentElement.closest("details");
        if (event.key === "ArrowRight" || (event.key === "ArrowLeft" && fold.open)) {
            fold.open = event.key === "ArrowRight";
            event.preventDefault();
        } else if (event.key === "ArrowLeft" && outer) {
            outer.firstElementChild.focus();
            event.preventDefault();
        }
    }

    // Paper cannot be unfolded, so each group prints open, with its short list. The tree prints as it stands.
    function enablePrinting() {
        const opened = new Set();
        window.addEventListener("beforeprint", () => {
            for (const group of all("details.group:not([open])")) {
                group.open = true;
                opened.add(group);
            }
        });
        window.addEventListener("afterprint", () => {
            opened.forEach(group => group.removeAttribute("open"));
            opened.clear();
        });
    }

    all("[data-list]").forEach(shorten);
    all("[data-sort]").forEach(addSortButton);
    enableSearch();
    enablePrinting();
    document.addEventListener("keydown", moveByArrow);
    document.body.classList.add("scripted");
})();
