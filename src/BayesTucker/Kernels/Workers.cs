namespace BayesTucker.Kernels;

/// <summary>The threads of one fit. Callers cut work into items by its size alone, so no result depends on their number.</summary>
internal sealed class Workers(int count) : IDisposable
{
    /// <summary>The number of threads, the caller's included.</summary>
    public int Count { get; } = count;

    /// <summary>Calls <paramref name="body"/> with (item, worker) for each item. A worker runs one item at a time.</summary>
    public void For(int items, Action<int, int> body)
    {
        int next = -1;
        Parallel.For(0, Math.Min(Count, items), worker =>
        {
            for (int item; (item = Interlocked.Increment(ref next)) < items;)
            {
                body(item, worker);
            }
        });
    }

    public void Dispose()
    {
    }
}
