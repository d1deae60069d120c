using System.IO.Hashing;
using System.Reflection;
using System.Runtime.InteropServices;
using BayesTucker.Blocks;
using BayesTucker.Observations;

namespace BayesTucker.IO.Streaming;

/// <summary>A fit in blocks whose results go to files. Until then its finished blocks lie in a folder beside them.</summary>
/// <param name="Path">The file for the values, if any.</param>
/// <param name="StdPath">The file for their standard deviations, if any.</param>
/// <param name="KeepObserved">True to write the observed entries as they are.</param>
/// <param name="Blocks">How to cut the tensor.</param>
/// <param name="Options">How to fit each block.</param>
internal sealed record ResumableBlocks(
    string? Path, string? StdPath, bool KeepObserved, BlockOptions Blocks, TuckerOptions Options)
{
    /// <summary>The folder of finished blocks.</summary>
    public string Folder => (Path ?? StdPath ?? throw new ArgumentException("Name a file for the results.")) + ".blocks";

    private string?[] Paths => [Path, StdPath];

    /// <summary>Streams the results to .npy or .nii files. The members of a team take turns, and must share the folder.</summary>
    public BlockSummary Stream(
        IBoxSource data, NiftiGeometry? geometry, Team team, IProgress<BlockProgress>? progress, CancellationToken cancellation)
    {
        if (Path is not null && StdPath is not null && System.IO.Path.GetFullPath(Path) == System.IO.Path.GetFullPath(StdPath))
        {
            throw new ArgumentException($"The values and their standard deviations cannot both go to {Path}.");
        }

        Array.ForEach([.. Paths.OfType<string>()], path => MappedOutput.Check(path, data.Shape));
        return Run(data, team, WriteMapped, progress, cancellation);

        void WriteMapped(Action<IBoxSink?[]> write) => SharedOutput.Write(Paths, data.Shape, geometry, team, write, cancellation);
    }

    /// <summary>Fits a tensor that is in memory, and writes the results in any format, with its labels and geometry.</summary>
    public BlockSummary Write(
        DenseTensor data, TensorData like, IProgress<BlockProgress>? progress, CancellationToken cancellation)
    {
        int[] shape = [.. data.Shape];
        return Run(new ArrayBoxes(data.Storage, shape), Team.Alone, WriteWhole, progress, cancellation);

        void WriteWhole(Action<IBoxSink?[]> write)
        {
            double[]?[] results = Array.ConvertAll(Paths, path => path is null ? null : new double[data.Length]);
            write(Array.ConvertAll(results, result => result is null ? null : new ArrayBoxes(result, shape)));
            foreach (var (path, result) in Paths.Zip(results).Where(pair => pair.First is not null))
            {
                TensorFile.Write(path!, new DenseTensor(result!, shape), like, cancellation);
            }
        }
    }

    private static string List(IEnumerable<int>? values) => string.Join(',', values ?? []);

    private BlockSummary Run(
        IBoxSource data, Team team, Action<Action<IBoxSink?[]>> withSinks, IProgress<BlockProgress>? progress,
        CancellationToken cancellation)
    {
        var run = new BlockRun(data, Blocks, Options, cancellation);
        var (store, share) = (new BlockFolder(Folder, run.Grid), new BlockShare(team.Member, team.Size));
        using var checkpoint = team.Together(() => team.Member == 0 ? new Checkpoint(Folder, Identity(run, data.Shape)) : null);
        team.Together(() => run.Fit(store, share, progress));
        BlockSummary? summary = null;
        withSinks(sinks => summary = run.Write(store, share, sinks[0], sinks[1], KeepObserved));
        checkpoint?.Finish();
        return summary!;
    }

    /// <summary>The entries are hashed as they are read, so a mask counts and a file's name, date and format do not.</summary>
    private (string Name, string Value)[] Identity(BlockRun run, int[] shape)
    {
        var hash = new XxHash128();
        run.Scan(values => hash.Append(MemoryMarshal.AsBytes(values.Values)));
        var o = Options;
        var version = typeof(Tucker).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>();
        return
        [
            ("version", version?.InformationalVersion ?? ""),
            ("data", $"{List(shape)} {Convert.ToHexString(hash.GetCurrentHash())}"),
            ("blocks", $"{List(run.Grid.Size)} {List(run.Grid.Overlap)} {run.Grid.IsAutomatic}"),
            ("ranks", $"{List(o.MaxRank)} {List(o.Rank)} {List(o.UncompressedModes)}"),
            ("options", $"{o.Prior} {o.LaplaceEstimate} {o.Method} {o.Start} {o.Smoothing} {o.Noise} {o.Seed}"),
            ("stopping rule", FormattableString.Invariant($"{o.Tolerance} {o.MaxIterations}")),
            ("hyperpriors", string.Join(' ', new[] { o.NoiseHyperprior, o.CoreHyperprior, o.SparsityHyperprior }
                .Select(prior => FormattableString.Invariant($"{prior.Shape},{prior.Rate}")))),
        ];
    }
}
