// A sign-in link holds its key in the fragment, which no server sees. Post it, and wipe it.

function signInByLink() {
  const link = new URLSearchParams(location.hash.slice(1));
  if (!link.has("key")) return;
  history.replaceState(null, "", location.pathname);
  const form = document.getElementById("sign-in");
  form.elements.key.value = link.get("key");
  form.elements.then.value = link.get("then") ?? "/";
  form.submit();
}

addEventListener("hashchange", signInByLink);
signInByLink();
