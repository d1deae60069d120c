using BayesTucker.Datasets;

namespace BayesTucker.IO.Streaming;

/// <summary>A file of which each member of a team writes a part. It gets its name only when all of them have finished.</summary>
internal sealed class SharedOutput : IDisposable
{
    private readonly MappedOutput? _whole;
    private MappedOutput? _part;

    private SharedOutput(MappedOutput? whole) => _whole = whole;

    public static void CheckDistinct(string?[] paths)
    {
        if (paths is [{ } first, { } second] && Path.GetFullPath(first) == Path.GetFullPath(second))
        {
            throw new ArgumentException($"Two results cannot both go to {first}.");
        }
    }

    /// <summary>Makes the files, lets this member write its part, and then names them. A null path gives a null sink.</summary>
    public static void Write(
        string?[] paths, int[] shape, NiftiGeometry? geometry, Team team, Action<IBoxSink?[]> write,
        CancellationToken cancellation)
    {
        CheckDistinct(paths);
        var files = new SharedOutput?[paths.Length];
        try
        {
            team.Together(() =>
            {
                for (int i = 0; i < paths.Length; i++)
                {
                    if (paths[i] is { } path)
                    {
                        var file = files[i] = new(team.Member == 0 ? MappedOutput.Create(path, shape, geometry) : null);
                        file._part = MappedOutput.Join(path, shape, geometry, team.Broadcast(file._whole?.TemporaryPath ?? ""));
                    }
                }

                write(Array.ConvertAll(files, file => file?._part));
                Array.ForEach(files, file => file?._part?.Dispose());
                cancellation.ThrowIfCancellationRequested();
            });
            team.Together(() => Array.ForEach(files, file => file?._whole?.Commit()));
        }
        finally
        {
            Array.ForEach(files, file => file?.Dispose());
        }
    }

    /// <summary>Every member removes an unfinished file, because the one that made it may have died.</summary>
    public void Dispose()
    {
        _whole?.Dispose();
        if (_part is not null)
        {
            _part.Dispose();
            File.Delete(_part.TemporaryPath);
        }
    }
}
