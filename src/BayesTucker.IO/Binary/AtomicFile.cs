using System.Collections.Concurrent;
using System.Text;

namespace BayesTucker.IO.Binary;

/// <summary>A finished file could not replace its target, and was kept under the name that the message gives.</summary>
internal sealed class TargetInUseException(string message) : IOException(message);

/// <summary>Writes a file in full or not at all: a failure, a full disk or a cancellation leaves the old file whole.</summary>
internal static class AtomicFile
{
    /// <summary>
    /// A virus scanner or an indexer holds a file for a moment, so a rename is tried again after each of these waits.
    /// </summary>
    private static readonly int[] WaitMilliseconds = [20, 100, 400];

    private static readonly ConcurrentDictionary<string, bool> Temporaries = new();

    /// <summary>Writes to a temporary file beside <paramref name="path"/>, and renames it once it is complete.</summary>
    /// <param name="path">The file to create or replace. A symbolic link is followed.</param>
    /// <param name="write">Writes the contents.</param>
    /// <param name="cancellation">Stops the writing and removes the temporary file.</param>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void Write(string path, Action<Stream> write, CancellationToken cancellation = default) =>
        WriteAll([(path, write)], null, cancellation);

    /// <summary>Writes files that belong together. None is renamed until all are complete.</summary>
    public static void WriteAll((string Path, Action<Stream> Write)[] files, CancellationToken cancellation) =>
        WriteAll(files, null, cancellation);

    /// <summary>The same with a last step.</summary>
    /// <param name="files">The files.</param>
    /// <param name="beforeRenaming">Something else that must succeed for the old files to be replaced.</param>
    /// <param name="cancellation">Stops the writing and removes the temporary files.</param>
    public static void WriteAll(
        (string Path, Action<Stream> Write)[] files, Action? beforeRenaming, CancellationToken cancellation)
    {
        (string Temporary, string Target)[] names =
            [.. files.Select(file => Target(file.Path)).Select(path => (TemporaryBeside(path), path))];
        try
        {
            foreach (var ((path, write), (temporary, target)) in files.Zip(names))
            {
                Fill(path, temporary, target, stream => write(new CancellableStream(stream, cancellation)));
            }

            cancellation.ThrowIfCancellationRequested();
            beforeRenaming?.Invoke();
            Replace(names);
        }
        finally
        {
            Array.ForEach(names, name => Discard(name.Temporary));
        }
    }

    /// <summary>
    /// Gives finished files their names. Windows does not replace a file that is open in another program, so the finished work is
    /// then kept under a free name beside it.
    /// </summary>
    /// <exception cref="TargetInUseException">Some were kept under other names.</exception>
    public static void Replace(params (string Temporary, string Target)[] files)
    {
        // A rename can reach the disk before the contents do, and a power cut would then leave an empty file under the name.
        foreach (var (temporary, _) in files)
        {
            using var file = File.OpenHandle(temporary, FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
            RandomAccess.FlushToDisk(file);
        }

        (string Temporary, string Target)[] left = [.. files.SkipWhile(file => TryMove(file.Temporary, file.Target))];
        if (left.Length == 0)
        {
            return;
        }

        string[] kept = Enumerable.Range(1, int.MaxValue - 1)
            .Select(number => Array.ConvertAll(left, file => Numbered(file.Target, number)))
            .First(paths => !Array.Exists(paths, Path.Exists));
        foreach (var (file, path) in left.Zip(kept))
        {
            File.Move(file.Temporary, path);
        }

        throw new TargetInUseException(
            $"Cannot replace {left[0].Target}, which may be open in another program. " +
            $"The result is in {string.Join(" and ", kept)}.");
    }

    /// <summary>Removes a temporary file, if it is still there.</summary>
    public static void Discard(string temporary)
    {
        if (File.Exists(temporary))
        {
            File.Delete(temporary);
        }

        Temporaries.TryRemove(temporary, out _);
    }

    /// <summary>Removes every temporary file, for a process that must end before its work can.</summary>
    public static void DiscardAll() => Temporaries.Keys.ToList().ForEach(Discard);

    /// <summary>Writes text as UTF-8 without a byte-order mark, in the manner of <see cref="Write"/>.</summary>
    /// <param name="path">The file to create or replace.</param>
    /// <param name="text">The contents.</param>
    /// <param name="cancellation">Stops the writing and removes the temporary file.</param>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void WriteText(string path, string text, CancellationToken cancellation = default) =>
        Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)), cancellation);

    /// <summary>
    /// Checks that a file could be written, and leaves nothing behind. Call it before long work whose result goes there.
    /// </summary>
    /// <param name="path">The file to be created or replaced later.</param>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void CheckWritable(string path)
    {
        string temporary = TemporaryBeside(Target(path));
        try
        {
            Create(temporary, path).Dispose();
        }
        finally
        {
            Discard(temporary);
        }
    }

    public static string Target(string path)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        var file = new FileInfo(path);
        string target = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        string? folder = Path.GetDirectoryName(target);
        string? problem =
            Directory.Exists(target) || Path.EndsInDirectorySeparator(target) ? "It is a folder. Add a file name."
            : !Directory.Exists(folder) ? $"The folder {folder} does not exist. Create it first."
            : IsDevice(file.FullName) || IsDevice(target) ? "It is a device. Name an ordinary file."
            : Encoding.UTF8.GetByteCount(Path.GetFileName(target)) > 255 ? "Its name is too long. Choose a shorter one."
            : File.Exists(target) && new FileInfo(target).IsReadOnly
                ? "It is read-only. Choose another name, or allow writing to it."
            : null;
        return problem is null ? target : throw Refusal(path, problem);
    }

    private static bool IsDevice(string path) => Path.GetDirectoryName(path) is "/dev" or "/dev/fd" or "/dev/pts";

    /// <summary>A name for a temporary file, which must be given to <see cref="Discard"/> in the end.</summary>
    public static string TemporaryBeside(string target)
    {
        string temporary = Path.Combine(Path.GetDirectoryName(target)!, $".bayestucker-{Path.GetRandomFileName()}.tmp");
        Temporaries[temporary] = true;
        return temporary;
    }

    private static void Fill(string path, string temporary, string target, Action<Stream> write)
    {
        var file = Create(temporary, path);
        try
        {
            using (file)
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(file.SafeFileHandle, File.GetUnixFileMode(target));
                }

                write(file);
            }
        }
        catch (Exception error) when (error is UnauthorizedAccessException or (IOException and not TensorFormatException))
        {
            throw Refusal(path, error.Message.Replace(temporary, target, StringComparison.Ordinal), error);
        }
    }

    private static bool TryMove(string temporary, string target)
    {
        foreach (int wait in (int[])[0, .. WaitMilliseconds])
        {
            try
            {
                Thread.Sleep(wait);
                File.Move(temporary, target, overwrite: true);
                return true;
            }
            catch (Exception error) when (error is UnauthorizedAccessException or IOException && File.Exists(temporary))
            {
                // It is tried again, and then kept under another name.
            }
        }

        return false;
    }

    /// <summary>Puts a number before the extension, which for a gzipped file has two parts.</summary>
    private static string Numbered(string path, int number)
    {
        string packed = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[^3..] : "";
        string extension = Path.GetExtension(path[..^packed.Length]) + packed;
        return $"{path[..^extension.Length]}-{number}{extension}";
    }

    private static FileStream Create(string temporary, string path)
    {
        try
        {
            return new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 1 << 16);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Refusal(path, $"No file can be created in {Path.GetDirectoryName(temporary)}. " +
                "Choose a folder that you may write to.", error);
        }
    }

    private static IOException Refusal(string path, string problem, Exception? cause = null) =>
        new($"Cannot write {path}. {problem}", cause);
}
