// Apple's devices open no `geo:` link. Their own map has a scheme of its own.

if (/iPhone|iPad|Macintosh/.test(navigator.userAgent)) {
  for (const link of document.querySelectorAll('a[href^="geo:"]')) {
    link.href = `maps://?daddr=${new URL(link.href).searchParams.get("q")}`;
  }
}
