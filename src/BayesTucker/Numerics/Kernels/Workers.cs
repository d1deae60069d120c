using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace BayesTucker.Kernels;

/// <summary>
/// The threads of one fit. Callers cut work into items by its size alone, so no result depends on their number.
/// </summary>
internal sealed class Workers(int count) : IDisposable
{
    // About 100 µs: longer than the serial gaps within a sweep, and about what it costs to wake a blocked thread.
    private const int Spins = 200;

    private readonly List<Thread> _threads = [];
    private readonly object _gate = new();
    private Action<int, int>? _body;
    private ExceptionDispatchInfo? _failure;

    // The number of items in the high half and the next unclaimed one in the low half, so that one exchange claims an item.
    private long _queue;
    private int _unfinished;
    private int _blocked;
    private volatile bool _disposed;

    /// <summary>The number of threads, the caller's included.</summary>
    public int Count { get; } = count;

    /// <summary>
    /// Calls <paramref name="body"/> with (item, worker) for each item. A worker runs one item at a time, and the caller is
    /// worker 0. A call from within an item runs on that item's worker. The first exception skips the items not yet begun.
    /// </summary>
    public void For(int items, Action<int, int> body)
    {
        if (Count <= 1 || items <= 1 || _body is not null || _disposed)
        {
            int worker = _body is null ? 0 : _threads.IndexOf(Thread.CurrentThread) + 1;
            for (int item = 0; item < items; item++)
            {
                body(item, worker);
            }

            return;
        }

        while (_threads.Count < Math.Min(Count, items) - 1)
        {
            var thread = new Thread(Serve) { IsBackground = true, Name = "BayesTucker worker" };
            thread.UnsafeStart(_threads.Count + 1);
            _threads.Add(thread);
        }

        (_body, _unfinished) = (body, items);
        Interlocked.Exchange(ref _queue, (long)items << 32);
        Wake();
        Drain(0);
        Await(0);

        var failure = _failure;
        (_body, _failure) = (null, null);
        failure?.Throw();
    }

    public void Dispose()
    {
        _disposed = true;
        lock (_gate)
        {
            Monitor.PulseAll(_gate);
        }
    }

    private static bool HasItem(long queue, int worker) => Math.Max((int)queue, worker) < (int)(queue >> 32);

    private void Serve(object? index)
    {
        int worker = (int)index!;
        while (!_disposed)
        {
            Drain(worker);
            Await(worker);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Drain(int worker)
    {
        for (long queue; HasItem(queue = Volatile.Read(ref _queue), worker);)
        {
            if (Interlocked.CompareExchange(ref _queue, queue + 1, queue) != queue)
            {
                continue;
            }

            try
            {
                if (Volatile.Read(ref _failure) is null)
                {
                    _body!((int)queue, worker);
                }
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref _failure, ExceptionDispatchInfo.Capture(exception), null);
            }

            if (Interlocked.Decrement(ref _unfinished) == 0 && worker != 0)
            {
                Wake();
            }
        }
    }

    /// <summary>The caller waits for the claimed items to end, and the others for a new item.</summary>
    private bool IsReady(int worker) =>
        worker == 0 ? Volatile.Read(ref _unfinished) == 0 : _disposed || HasItem(Volatile.Read(ref _queue), worker);

    private void Await(int worker)
    {
        for (int spin = 1; spin <= Spins; spin++)
        {
            if (IsReady(worker))
            {
                return;
            }

            Thread.SpinWait(12);
            if (spin % 16 == 0)
            {
                Thread.Yield();
            }
        }

        lock (_gate)
        {
            Interlocked.Increment(ref _blocked);
            while (!IsReady(worker))
            {
                Monitor.Wait(_gate);
            }

            Interlocked.Decrement(ref _blocked);
        }
    }

    private void Wake()
    {
        if (Volatile.Read(ref _blocked) > 0)
        {
            lock (_gate)
            {
                Monitor.PulseAll(_gate);
            }
        }
    }
}
