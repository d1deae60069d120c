using System.IO.Hashing;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text;
using BayesTucker.Blocks;
using BayesTucker.Fitting;
using BayesTucker.IO.Streaming;

namespace BayesTucker.IO;

/// <summary>
/// A folder that keeps the finished blocks of a fit, so that only those at work are in memory and a stopped fit resumes when it
/// is repeated. The folder outlives this object only if it holds work to resume. The ranks of a shared fit must all see it.
/// </summary>
/// <param name="folder">The folder, which is made if it does not exist.</param>
public sealed class Checkpoint(string folder) : IDisposable
{
    private const string Manifest = "run.txt";

    /// <summary>The first rank holds it open, which keeps a second run out.</summary>
    private FileStream? _manifest;

    /// <summary>The folder.</summary>
    public string Folder => folder;

    /// <summary>The number of blocks that an earlier run had finished.</summary>
    public int Resumed { get; private set; }

    /// <summary>True once the folder is claimed for this run.</summary>
    internal bool IsOpen => _manifest is not null;

    internal bool HasBlocks => IsOpen && Directory.Exists(folder) && Files(BlockFolder.Finished).Any();

    private bool IsEmpty => !Directory.EnumerateFileSystemEntries(folder).Any();

    /// <summary>
    /// Fits the blocks that the folder lacks. The result reads the folder, so use it before <see cref="Finish"/>.
    /// </summary>
    /// <param name="data">The data.</param>
    /// <param name="options">The blocks, and the choices of each block's fit.</param>
    /// <param name="progress">Told at the start and after each block.</param>
    /// <param name="cancellation">Stops the fit, and keeps the finished blocks.</param>
    /// <exception cref="ArgumentException">The data or an option is not valid.</exception>
    /// <exception cref="IOException">The folder cannot be written, or holds blocks of other data or options.</exception>
    public BlockResult Fit(
        TensorSource data, TuckerOptions? options = null, IProgress<BlockProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        var (held, team) = (data.Data with { Cancellation = cancellation }, data.Data.Team);
        options = (options ?? new()) with { Blocks = options?.Blocks ?? new() };
        return team.Together(() =>
        {
            var run = new BlockRun(held, options);
            var store = new BlockFolder(folder, run.Grid);
            team.Together(() =>
            {
                _manifest = team.Member == 0 ? Claim(Identity(run, held.Shape, options)) : null;
                Resumed = IsOpen ? Enumerable.Range(0, run.Grid.Count).Count(block => store.Find(block) is not null) : 0;
            });
            return run.FitInto(store, progress);
        });
    }

    /// <summary>Drops the blocks, once the results are written.</summary>
    public void Finish()
    {
        if (IsOpen)
        {
            Delete(BlockFolder.Finished);
        }
    }

    /// <summary>Gives the folder up, and removes it if it holds no finished block.</summary>
    public void Dispose()
    {
        _manifest?.Dispose();
        if (IsOpen && Directory.Exists(folder) && !HasBlocks)
        {
            Delete(BlockFolder.Unfinished);
            File.Delete(_manifest!.Name);
            if (IsEmpty)
            {
                Directory.Delete(folder);
            }
        }
    }

    /// <summary>The entries are hashed as they are read, so a mask counts and a file's name, date and format do not.</summary>
    private static (string Name, string Value)[] Identity(BlockRun run, int[] shape, TuckerOptions options)
    {
        var hash = new XxHash128();
        run.Scan(values => hash.Append(MemoryMarshal.AsBytes(values.AsSpan())));
        return
        [
            ("version", typeof(Tucker).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion
                ?? ""),
            ("data", $"{string.Join(',', shape)} {Convert.ToHexString(hash.GetCurrentHash())}"),
            .. OptionValues.Fingerprints(options with { Weights = null, SparseWeights = null })
                .Select(option => ($"option {option.Name}", option.Value)),
        ];
    }

    /// <summary>An earlier run's identity, which is all that its blocks depend on, must be the same.</summary>
    private FileStream Claim((string Name, string Value)[] identity)
    {
        string path = Path.Combine(folder, Manifest);
        if (File.Exists(folder) || (Directory.Exists(folder) && !File.Exists(path) && !IsEmpty))
        {
            throw new IOException($"The finished blocks are kept in {folder}, but something else is there. Move it away.");
        }

        Directory.CreateDirectory(folder);
        var manifest = Lock(path);
        string[] lines = Array.ConvertAll(identity, item => $"{item.Name}: {item.Value}");
        if (!Files(BlockFolder.Finished).Any())
        {
            manifest.SetLength(0);
            manifest.Write(Encoding.UTF8.GetBytes(string.Join('\n', lines) + '\n'));
            manifest.Flush(flushToDisk: true);
            return manifest;
        }

        using var reader = new StreamReader(manifest, leaveOpen: true);
        if (Array.FindIndex(lines, line => line != reader.ReadLine()) is >= 0 and int changed)
        {
            manifest.Dispose();
            throw new IOException(
                $"{folder} holds the finished blocks of a run that differs in its {identity[changed].Name}. " +
                "Repeat that run to resume it, or delete the folder to start afresh.");
        }

        return manifest;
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
                $"Cannot take over {folder}. If another run is using it, wait for that. {error.Message}", error);
        }
    }

    private IEnumerable<string> Files(string extension) => Directory.EnumerateFiles(folder, "*" + extension);

    private void Delete(string extension) => Files(extension).ToList().ForEach(File.Delete);
}
