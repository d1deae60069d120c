using System.Text;

namespace BayesTucker.IO.Streaming;

/// <summary>One run's claim on a folder of finished blocks. It outlives the run only if it holds work to resume.</summary>
internal sealed class Checkpoint : IDisposable
{
    private const string Manifest = "run.txt";

    private readonly string _folder;

    /// <summary>It is held open, which keeps a second run out.</summary>
    private readonly FileStream _manifest;

    /// <param name="folder">The folder, which is made if it does not exist.</param>
    /// <param name="identity">All that the blocks depend on, as names and values. An earlier run's must be the same.</param>
    public Checkpoint(string folder, (string Name, string Value)[] identity)
    {
        _folder = folder;
        string path = Path.Combine(folder, Manifest);
        if (File.Exists(folder) || (Directory.Exists(folder) && !File.Exists(path) && !IsEmpty))
        {
            throw new IOException($"The finished blocks are kept in {folder}, but something else is there. Move it away.");
        }

        Directory.CreateDirectory(folder);
        _manifest = Lock(path);
        string[] lines = Array.ConvertAll(identity, item => $"{item.Name}: {item.Value}");
        if (!Files(BlockFolder.Finished).Any())
        {
            _manifest.SetLength(0);
            _manifest.Write(Encoding.UTF8.GetBytes(string.Join('\n', lines) + '\n'));
            _manifest.Flush(flushToDisk: true);
            return;
        }

        using var reader = new StreamReader(_manifest, leaveOpen: true);
        if (Array.FindIndex(lines, line => line != reader.ReadLine()) is >= 0 and int changed)
        {
            _manifest.Dispose();
            throw new IOException(
                $"{folder} holds the finished blocks of a run that differs in its {identity[changed].Name}. " +
                "Repeat that run to resume it, or delete the folder to start afresh.");
        }
    }

    private bool IsEmpty => !Directory.EnumerateFileSystemEntries(_folder).Any();

    /// <summary>Drops the blocks, once the results are written.</summary>
    public void Finish() => Delete(BlockFolder.Finished);

    public void Dispose()
    {
        _manifest.Dispose();
        if (Directory.Exists(_folder) && !Files(BlockFolder.Finished).Any())
        {
            Delete(BlockFolder.Unfinished);
            File.Delete(_manifest.Name);
            if (IsEmpty)
            {
                Directory.Delete(_folder);
            }
        }
    }

    private FileStream Lock(string path)
    {
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"Cannot take over {_folder}. If another run is using it, wait for that. {error.Message}", error);
        }
    }

    private IEnumerable<string> Files(string extension) => Directory.EnumerateFiles(_folder, "*" + extension);

    private void Delete(string extension) => Files(extension).ToList().ForEach(File.Delete);
}
