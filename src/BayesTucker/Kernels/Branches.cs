namespace BayesTucker.Kernels;

/// <summary>Runs independent tasks on a workspace's threads, each with scratch of its own.</summary>
internal sealed class Branches(Workspace workspace) : IDisposable
{
    private readonly Workspace?[] _own = new Workspace?[Math.Max(1, workspace.Workers.Count)];

    public T[] Map<T>(int count, Func<int, Workspace, T> task)
    {
        if (count == 1)
        {
            return [task(0, workspace)];
        }

        var results = new T[count];
        workspace.Workers.For(
            count, (item, worker) => results[item] =
                task(item, _own[worker] ??= new Workspace(1) { Cancellation = workspace.Cancellation }));
        return results;
    }

    public void Dispose() => Array.ForEach(_own, own => own?.Dispose());
}
