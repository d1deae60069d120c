namespace BayesTucker.Kernels;

/// <summary>
/// A fit's threads, back end and scratch memory. Scratch is handed out like a stack and comes back when the
/// enclosing <see cref="Scope"/> ends, so a sweep at a steady rank reuses the memory of the one before.
/// </summary>
internal sealed class Workspace : IDisposable
{
    private readonly Arena<double> _numbers = new();
    private readonly Arena<int> _integers = new();

    /// <summary>Each thread's own workspace for <see cref="Map"/>. They are kept, as fresh memory is slow to touch.</summary>
    private readonly Workspace?[] _branches;

    public Workspace(int? threads = null, ComputeBackend? backend = null)
    {
        Workers = new Workers(threads ?? Environment.ProcessorCount);
        Backend = (backend ?? ComputeBackend.Managed).Create(Workers);
        _branches = new Workspace?[Workers.Count];
    }

    public Workers Workers { get; }

    public IBackend Backend { get; }

    /// <summary>Ends the work that this workspace serves. Long loops look at it between their steps.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>If it is set, it is kept to before each <see cref="Map"/>.</summary>
    public HeapBudget? Heap { get; init; }

    private bool IsBranch { get; init; }

    /// <summary>Scratch taken after this call is released when the result is disposed.</summary>
    public Frame Scope() => new(this, _numbers.Top, _integers.Top);

    /// <summary>Scratch numbers with arbitrary contents.</summary>
    public ArraySegment<double> Numbers(int count) => _numbers.Take(count);

    /// <summary>Scratch integers with arbitrary contents.</summary>
    public ArraySegment<int> Integers(int count) => _integers.Take(count);

    /// <summary>A scratch matrix with arbitrary contents.</summary>
    public MatrixView Matrix(int rows, int columns)
    {
        var storage = Numbers(checked(rows * columns));
        return new MatrixView(storage.Array!, storage.Offset, rows, columns);
    }

    public MatrixView Zeros(int rows, int columns)
    {
        var zeros = Matrix(rows, columns);
        zeros.Span.Clear();
        return zeros;
    }

    /// <summary>A contiguous row-major copy in scratch.</summary>
    public MatrixView Copy(MatrixView a)
    {
        var copy = Matrix(a.Rows, a.Columns);
        a.CopyTo(copy);
        return copy;
    }

    /// <summary>AB in scratch.</summary>
    public MatrixView Multiply(MatrixView a, MatrixView b)
    {
        var product = Matrix(a.Rows, b.Columns);
        Backend.Multiply(a, b, product);
        return product;
    }

    /// <summary>Runs independent tasks on the threads, each with scratch of its own.</summary>
    public T[] Map<T>(int count, Func<int, Workspace, T> task)
    {
        Heap?.Keep();
        if (count == 1)
        {
            return [task(0, this)];
        }

        var results = new T[count];
        Workers.For(count, (item, worker) =>
        {
            // A branch runs its tasks one by one, so a branch of it would only hold the same scratch again.
            var own = IsBranch ? this : _branches[worker] ??= new Workspace(1) { Cancellation = Cancellation, IsBranch = true };
            using var scope = own.Scope();
            results[item] = task(item, own);
        });
        return results;
    }

    public void Dispose() => Workers.Dispose();

    /// <summary>A point to which scratch memory returns.</summary>
    internal readonly struct Frame(Workspace owner, (int, int) numbers, (int, int) integers) : IDisposable
    {
        public void Dispose() => (owner._numbers.Top, owner._integers.Top) = (numbers, integers);
    }
}
