using System.Runtime.ExceptionServices;
using BayesTucker.Fitting;
using BayesTucker.Tensors;

namespace BayesTucker.Blocks;

/// <summary>Every k-th block: the part of a run that one of several processes takes.</summary>
/// <param name="Index">The first block.</param>
/// <param name="Count">k.</param>
internal readonly record struct BlockShare(int Index, int Count)
{
    public static BlockShare All => new(0, 1);

    public int[] Of(int blocks) => [.. Enumerable.Range(0, blocks).Where(Holds)];

    private bool Holds(int block) => block % Count == Index;
}

/// <summary>
/// A fit in blocks. <see cref="Fit"/> puts each block in a store, and <see cref="Write"/> blends them from there in a fixed
/// order. So the result does not depend on the threads, on the processes, or on where a run was interrupted.
/// </summary>
internal sealed class BlockRun
{
    private readonly IBoxSource _data;
    private readonly BlockFitter _fitter;
    private readonly CancellationToken _cancellation;
    private readonly int _threads;

    /// <summary>Checks the options, and reads nothing yet.</summary>
    public BlockRun(IBoxSource data, BlockOptions? blocks, TuckerOptions? options, CancellationToken cancellation)
    {
        Grid = new BlockGrid(data.Shape, blocks ?? new BlockOptions());
        _fitter = new BlockFitter(data, Grid, options ?? new TuckerOptions());
        (_data, _cancellation, _threads) = (data, cancellation, _fitter.AtOnce);
    }

    public BlockGrid Grid { get; }

    /// <summary>Shows all the data and weights in a fixed order, and refuses data that would fail later.</summary>
    public void Scan(Action<DenseTensor> visit)
    {
        long observed = 0;
        for (int block = 0; block < Grid.Count; block++)
        {
            _cancellation.ThrowIfCancellationRequested();
            var data = _fitter.Read(Grid.Owned(block));
            observed += ObservedEntries.Count(data.Values);
            visit(data);
        }

        InputCheck.RefuseEmpty(observed, _data.Shape);
        if (_fitter.Weights is { } weights)
        {
            visit(weights);
        }
    }

    /// <summary>Fits those blocks of a share that the store lacks.</summary>
    public void Fit(IBlockStore store, BlockShare share, IProgress<BlockProgress>? progress = null)
    {
        int[] own = share.Of(Grid.Count), waiting = Array.FindAll(own, block => store.Find(block) is null);
        int finished = own.Length - waiting.Length;
        var turn = new Lock();
        progress?.Report(new BlockProgress(finished, own.Length));
        ForEach(waiting, (block, cancellation) =>
        {
            store.Put(block, _fitter.Fit(block, cancellation));
            lock (turn)
            {
                finished++;
                progress?.Report(new BlockProgress(finished, own.Length));
            }
        });
    }

    /// <summary>Writes the entries that the blocks of a share own. The store must hold every block.</summary>
    /// <param name="store">The finished blocks.</param>
    /// <param name="share">The blocks to write.</param>
    /// <param name="values">Gets the predictive means.</param>
    /// <param name="std">Gets the predictive standard deviations.</param>
    /// <param name="keepObserved">True to copy the observed entries to <paramref name="values"/> as they are.</param>
    public BlockSummary Write(IBlockStore store, BlockShare share, IBoxSink? values, IBoxSink? std, bool keepObserved)
    {
        var summary = new BlockSummary(Grid, store);
        InputCheck.RefuseEmpty(summary.ObservedCount, _data.Shape);
        ForEach(values is null && std is null ? [] : share.Of(Grid.Count), (block, _) =>
        {
            var blend = new BlockMixture(Grid, store, summary, block);
            if (keepObserved)
            {
                ObservedEntries.CopyTo(_fitter.Read(blend.Box).Values, blend.Mean);
            }

            values?.Write(blend.Box, blend.Mean);
            std?.Write(blend.Box, blend.Std);
        });
        return summary;
    }

    /// <summary>Hands out blocks in order. The first failure stops the other threads, and is thrown as it is.</summary>
    private void ForEach(int[] blocks, Action<int, CancellationToken> work)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(_cancellation);
        Exception? failure = null;
        int next = -1;
        Parallel.For(0, Math.Min(_threads, blocks.Length), _ =>
        {
            try
            {
                for (int i; !stop.IsCancellationRequested && (i = Interlocked.Increment(ref next)) < blocks.Length;)
                {
                    work(blocks[i], stop.Token);
                }
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, error, null);
                stop.Cancel();
            }
        });
        _cancellation.ThrowIfCancellationRequested();
        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure);
        }
    }
}
