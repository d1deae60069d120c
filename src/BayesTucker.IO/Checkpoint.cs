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

    /// <summary>The releases whose blocks this build can take over, as built from an archive and from a clone.</summary>
    private static readonly string[] EarlierReleases = ["0.1.0", "0.1.0+761a208a0afe336b94d60a962ceb11f9e9877d50"];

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
            return run.FitInto(store, BlockListeners.Of(progress));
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
            .. Described(options with { Weights = null, SparseWeights = null }),
        ];
    }

    private static IEnumerable<(string Name, string Value)> Described(TuckerOptions options) =>
        OptionValues.Fingerprints(options).Select(option => ($"option {option.Name}", option.Value));

    /// <summary>The first item in which an earlier run differs. An option that it did not know had its default.</summary>
    private static string? FirstChange((string Name, string Value)[] identity, string earlier)
    {
        var recorded = Described(new TuckerOptions()).ToDictionary();
        foreach (string[] line in earlier.Split('\n').Select(line => line.Split(": ", 2)).Where(line => line.Length == 2))
        {
            recorded[line[0]] = line[1];
        }

        bool Agrees((string Name, string Value) item) => recorded.TryGetValue(item.Name, out string? value)
            && (value == item.Value || (item.Name == "version" && EarlierReleases.Contains(value)));
        return identity.Where(item => !Agrees(item)).Select(item => item.Name).FirstOrDefault();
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
        if (!Files(BlockFolder.Finished).Any())
        {
            manifest.SetLength(0);
            manifest.Write(Encoding.UTF8.GetBytes(string.Concat(identity.Select(item => $"{item.Name}: {item.Value}\n"))));
            manifest.Flush(flushToDisk: true);
            return manifest;
        }

        using var reader = new StreamReader(manifest, leaveOpen: true);
        if (FirstChange(identity, reader.ReadToEnd()) is { } changed)
        {
            manifest.Dispose();
            throw new IOException(
                $"{folder} holds the finished blocks of a run that differs in its {changed}. " +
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
