/**
 * A reader such as `head` may close its pipe early. The command then goes on unheard, so that its files are written,
 * its exit code is the true one, and a server keeps serving. Any other failure to print is the command's failure.
 */
export function outliveReaders(): void {
  for (const stream of [process.stdout, process.stderr]) {
    let hasFailed = false;
    stream.on("error", ({ code, message }: NodeJS.ErrnoException) => {
      if (code === "EPIPE" || code === "ECONNRESET" || hasFailed) return;
      hasFailed = true;
      process.exitCode = 1;
      if (stream === process.stdout) console.error(`error: Cannot write to standard output: ${message}`);
    });
  }
}
