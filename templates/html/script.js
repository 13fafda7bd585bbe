// Pointing at a node shows its rule, and lights up the node together with its instructions.
for (const type of ["mouseover", "focusin"]) {
  document.addEventListener(type, ({ target }) => {
    document.querySelectorAll(".hence .lit").forEach((it) => it.classList.remove("lit"));
    document.querySelector(".hence .pointed")?.remove();
    const pointed = target.closest?.(".hence [data-rule], .hence [data-node]");
    if (!pointed) return;
    const sheet = pointed.closest(".hence");
    const number = pointed.dataset.node;
    const lit = number ? [...sheet.querySelectorAll(`[data-node="${number}"]`)] : [pointed];
    lit.forEach((it) => it.classList.add("lit"));
    const position = lit.find((it) => it.dataset.rule)?.dataset.rule;
    const rule = sheet.querySelectorAll(".rules > .trees")[position];
    // The instructions may be out of sight, so they are shown under the rule as well.
    const code = pointed.matches(".row") ? [] : lit.flatMap((it) => [...it.querySelectorAll(".row .code")]);
    if (!rule && code.length === 0) return;
    const panel = sheet.appendChild(document.createElement("div"));
    panel.className = "pointed";
    panel.append(...[rule ?? [], code].flat().map((it) => it.cloneNode(true)));
  });
}
