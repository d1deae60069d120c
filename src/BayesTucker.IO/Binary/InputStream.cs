namespace BayesTucker.IO.Binary;

/// <summary>The bytes of a file that is being read, whatever its format.</summary>
internal static class InputStream
{
    /// <summary>Opens a file's bytes for the length of one call, and puts the path before any complaint about them.</summary>
    public static T Use<T>(string path, Func<Stream, T> use, CancellationToken cancellation)
    {
        using var file = Open(path);
        if (!file.CanSeek)
        {
            throw new IOException($"Cannot read {path}: it is a pipe or a device. Save the data to a file first.");
        }

        try
        {
            return use(new CancellableStream(file, cancellation));
        }
        catch (Exception error) when (error is TensorFormatException or EndOfStreamException or InvalidDataException)
        {
            string problem = error switch
            {
                EndOfStreamException => "The file is truncated: it ends before its data does. Copy or export it again.",
                InvalidDataException => "The compressed data is damaged or truncated. Copy or export the file again.",
                _ => error.Message,
            };
            throw new TensorFormatException($"{path}: {problem}", error)
            {
                IsTooLarge = error is TensorFormatException { IsTooLarge: true },
            };
        }
    }

    private static FileStream Open(string path)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        if (!File.Exists(path))
        {
            throw new FileNotFoundException(
                Directory.Exists(path) ? $"{path} is a folder. Name a file in it." : $"There is no file {path}.", path);
        }

        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new IOException($"Cannot read {path}: permission is denied.", error);
        }
    }
}
