using System.Text;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO;

/// <summary>Writes a file in full or not at all: a failure, a full disk or a cancellation leaves the old file whole.</summary>
internal static class AtomicFile
{
    /// <summary>Writes to a temporary file beside <paramref name="path"/>, and renames it once it is complete.</summary>
    /// <param name="path">The file to create or replace. A symbolic link is followed.</param>
    /// <param name="write">Writes the contents.</param>
    /// <param name="cancellation">Stops the writing and removes the temporary file.</param>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void Write(string path, Action<Stream> write, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(write);
        string target = Target(path), temporary = TemporaryBeside(target);
        var file = Create(temporary, path);
        try
        {
            using (file)
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(file.SafeFileHandle, File.GetUnixFileMode(target));
                }

                write(new CancellableStream(file, cancellation));
            }

            cancellation.ThrowIfCancellationRequested();
            File.Move(temporary, target, overwrite: true);
        }
        catch (Exception error) when (error is UnauthorizedAccessException or (IOException and not TensorFormatException))
        {
            throw Refusal(path, error.Message.Replace(temporary, target, StringComparison.Ordinal), error);
        }
        finally
        {
            File.Delete(temporary);
        }
    }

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
        Create(temporary, path).Dispose();
        File.Delete(temporary);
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

    public static string TemporaryBeside(string target) =>
        Path.Combine(Path.GetDirectoryName(target)!, $".bayestucker-{Path.GetRandomFileName()}.tmp");

    private static FileStream Create(string temporary, string path)
    {
        try
        {
            return new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 1 << 16);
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
