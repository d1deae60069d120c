using BayesTucker.IO.Binary;

namespace BayesTucker.IO;

public static partial class ModelFile
{
    private static readonly TimeSpan LockRetry = TimeSpan.FromMilliseconds(100);

    /// <summary>What a lock that another holds gives on Linux, on macOS and on Windows.</summary>
    private static readonly int[] LockedResults = [11, 35, unchecked((int)0x80070020)];

    /// <summary>
    /// Waits until no other caller holds a model, and holds it until the result is disposed or the process ends. Take it before
    /// loading a model that you will replace, so that of two updates at once neither is lost. Readers need no lock.
    /// </summary>
    /// <param name="path">The model's file, which need not exist yet. The lock is a file beside it.</param>
    /// <param name="whenWaiting">Called once, if there is a wait.</param>
    /// <param name="cancellation">Ends the wait, with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="IOException">The model's folder cannot be written to.</exception>
    public static IDisposable Lock(string path, Action? whenWaiting = null, CancellationToken cancellation = default)
    {
        CheckWritable(path);
        string target = AtomicFile.Target(path);
        string beside = Path.Combine(Path.GetDirectoryName(target)!, $".bayestucker-{Path.GetFileName(target)}.lock");
        while (true)
        {
            try
            {
                return new FileStream(
                    beside, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose);
            }
            catch (IOException error) when (LockedResults.Contains(error.HResult))
            {
                Interlocked.Exchange(ref whenWaiting, null)?.Invoke();
                cancellation.WaitHandle.WaitOne(LockRetry);
                cancellation.ThrowIfCancellationRequested();
            }
        }
    }
}
