using System.Runtime.ExceptionServices;
using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.Fitting;
using BayesTucker.Tensors;

namespace BayesTucker.Blocks;

/// <summary>
/// A fit in blocks. Each block is put in a store, and the result mixes them from there in a fixed order. So it does not depend on
/// the threads, on the processes, or on where a run was interrupted.
/// </summary>
internal sealed class BlockRun
{
    private readonly DenseData _data;
    private readonly TuckerOptions _options;
    private readonly BlockFitter _fitter;

    /// <summary>Checks the options, and reads nothing yet.</summary>
    public BlockRun(Dataset data, TuckerOptions options)
    {
        data = data is ListedData { Team.Size: 1 } list
            ? Dataset.Of(list.Share.ToDense(list.AbsentIsZero ? 0 : double.NaN)) with { Cancellation = data.Cancellation }
            : data;
        _data = data is DenseData { OwnSlices: null } dense ? dense : throw new ArgumentException(
            "Blocks need every cell on every rank. Give the data as a .npy file that all ranks can read.");
        (_options, Grid) = (options, new BlockGrid(data.Shape, options.Blocks ?? new BlockOptions()));
        FitRun.RequireAlike(data, options);
        options.CheckLimits(data.Shape);
        if (options is not { Angles: null or [], MaxGap: null })
        {
            throw new ArgumentException(
                "--angle and --max-gap need the whole of each series, and a block sees only a part of it. Leave out --block.");
        }

        if (options.Clean)
        {
            throw new ArgumentException(
                "--clean needs the whole of each series, and a block sees only a part of it. Leave out --block, or use " +
                "--noise robust against outliers in an image.");
        }

        _fitter = new BlockFitter(_data, Grid, options.WithoutLimits() with { Blocks = null });
    }

    public BlockGrid Grid { get; }

    /// <summary>Shows all the data and weights in a fixed order, and refuses data that would fail later.</summary>
    public void Scan(Action<double[]> visit)
    {
        long observed = 0;
        foreach (var box in Enumerable.Range(0, Grid.Count).Select(Grid.Owned))
        {
            _data.Cancellation.ThrowIfCancellationRequested();
            var data = _fitter.Read(box);
            observed += ObservedEntries.Count(data.Values);
            visit(data.Storage);
            visit(_fitter.Weights?.Read(box) ?? []);
        }

        InputCheck.RefuseEmpty(observed, _data.Shape);
    }

    /// <summary>Fits every block, and gives every member of the team the whole result.</summary>
    public BlockResult FitInMemory(BlockListener listener)
    {
        var (store, team) = (new MemoryBlockStore(Grid), _data.Team);
        FitShare(store, listener);
        for (int block = 0; block < Grid.Count && team.Size > 1; block++)
        {
            double[] numbers = team.Broadcast(store[block]?.ToNumbers(_data.Shape.Length) ?? [], from: block % team.Size);
            store.Put(block, FittedBlock.FromNumbers(numbers, _data.Shape.Length));
        }

        var summary = Summarise(store);
        ArrayBoxes[] maps =
            [.. Enumerable.Range(0, 3).Select(_ => new ArrayBoxes(new double[Shapes.Length(_data.Shape)], _data.Shape))];
        ForEach([.. Enumerable.Range(0, Grid.Count)], (block, _) =>
        {
            foreach (var (map, values) in maps.Zip(new BlockMixture(Grid, store, summary, Grid.Owned(block)).Moments))
            {
                map.Write(Grid.Owned(block), values);
            }
        });
        return Result([.. maps], null, summary);
    }

    /// <summary>
    /// Fits the blocks that a store, which the team shares, lacks. The result reads the store whenever it predicts.
    /// </summary>
    public BlockResult FitInto(IBlockStore store, BlockListener listener)
    {
        _data.Team.Together(() => FitShare(store, listener));
        var summary = Summarise(store);
        return Result([.. Enumerable.Range(0, 3).Select(k => new MixedBoxes(this, store, summary, k))], Grid, summary);
    }

    private void FitShare(IBlockStore store, BlockListener listener)
    {
        int[] oneCell = Array.ConvertAll(_data.Shape, _ => 1);
        GivenBounds.Of(_options)?.Check(_fitter.Weights is { } weights
            ? _data.Map((index, value) => weights.Read(new Box(index, oneCell))[0] > 0 ? value : double.NaN)
            : _data);
        int[] own = Grid.ShareOf(_data.Team), waiting = Array.FindAll(own, block => store.Find(block) is null);
        int finished = own.Length - waiting.Length;
        var turn = new Lock();
        listener(new BlockProgress(finished, own.Length), null);
        ForEach(waiting, (block, cancellation) =>
        {
            var fitted = _fitter.Fit(block, cancellation);
            store.Put(block, fitted);
            lock (turn)
            {
                finished++;
                listener(new BlockProgress(finished, own.Length), fitted.Record);
            }
        });
    }

    private BlockSummary Summarise(IBlockStore store)
    {
        var summary =
            new BlockSummary(Grid.Size, Grid.Overlap, [.. Enumerable.Range(0, Grid.Count).Select(block => store.Find(block)!)]);
        InputCheck.RefuseEmpty(summary.ObservedCount, _data.Shape);
        return summary;
    }

    private BlockResult Result(IBoxSource[] maps, BlockGrid? grid, BlockSummary summary)
    {
        var scan = new SaturationScan();
        Array.ForEach(_options.Saturate ? Grid.ShareOf(_data.Team) : [], block =>
            scan.Add(_fitter.Read(Grid.Owned(block)).Values));
        var saturation = scan.Result(_data.Shape, _data.Team);
        var predictor = new BlockPredictor(maps, grid)
        {
            Threads = _options.Threads,
            Saturation = saturation,
            Weights = _fitter.Weights,
            Limits = ValueLimits.Of(_options),
        };
        return new(predictor, summary);
    }

    /// <summary>Hands out blocks in order. The first failure stops the other threads, and is thrown as it is.</summary>
    private void ForEach(int[] blocks, Action<int, CancellationToken> work)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(_data.Cancellation);
        Exception? failure = null;
        int next = -1;
        Parallel.For(0, Math.Min(_fitter.AtOnce, blocks.Length), _ =>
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
        _data.Cancellation.ThrowIfCancellationRequested();
        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure);
        }
    }

    /// <summary>One of the mixture's moments, mixed anew for each box.</summary>
    private sealed class MixedBoxes(BlockRun run, IBlockStore store, BlockSummary summary, int moment) : IBoxSource
    {
        public int[] Shape => run._data.Shape;

        public void Read(Box box, Span<double> values) =>
            new BlockMixture(run.Grid, store, summary, box).Moments[moment].CopyTo(values);
    }
}
