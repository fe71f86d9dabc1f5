int sum(int n, int d) {
	int total = 0; /* </code><script>document.title = "ran"</script> */
	for (int i = 0; i < n; i++) {
		/* é𝑥 */ total += table[i]; // ``` <img src=x onerror="document.title='ran'">
	}
	total = total << d; // pincer:ignore shift callers pass <b>0 to 3</b>
	return total / d;
}

int quiet(int x) { return x / 2; }
