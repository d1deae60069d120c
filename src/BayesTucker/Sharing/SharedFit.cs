using System.Runtime.Intrinsics;
using BayesTucker.Blocks;
using BayesTucker.Fitting;
using BayesTucker.Inference;
using BayesTucker.Observations;
using BayesTucker.Search;
using BayesTucker.Tensors;

namespace BayesTucker.Sharing;

/// <summary>
/// A fit of data that no one array holds: it lies on disk, or is spread over a team. It makes the same choices as
/// <see cref="FitRun"/>, but from sums over the team, so that every member makes them alike.
/// </summary>
internal sealed class SharedFit : IDisposable, IProgress<FitProgress>
{
    /// <summary>Slabs are dealt out anew if one has more than this many times its fair share of the observed entries.</summary>
    private const double Imbalance = 1.2;

    private readonly int[] _shape;
    private readonly TuckerOptions _options;
    private readonly Team _team;
    private readonly IProgress<FitProgress>? _progress;
    private readonly CancellationToken _cancellation;
    private readonly FitRun _run;
    private bool _isReversed;

    public SharedFit(
        int[] shape, TuckerOptions options, Team team, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        (_shape, _options, _team, _progress, _cancellation) = (shape, options, team, progress, cancellation);
        _run = new FitRun(shape, options, this, cancellation);
        RequireAlike(_run.Settings with { MemoryLimit = 0, Options = options with { Threads = null, MemoryLimit = null } });
        double own = _run.Settings.MemoryLimit / (options.MemoryLimit is null ? team.Neighbours : 1);
        _run.Settings = _run.Settings with { MemoryLimit = -team.Max(-own) };
    }

    /// <summary>True if complete slabs that fit in memory may be read once and kept.</summary>
    public bool MayHold { get; init; } = true;

    /// <summary>Fits dense slabs in which NaN marks a gap.</summary>
    /// <param name="data">This member's slices.</param>
    /// <param name="weights">The weights of the same slices, in place of any that the options have.</param>
    /// <param name="isReversed">True if the slabs have the modes in reverse order.</param>
    public TuckerModel Fit(Slabs data, Slabs? weights = null, bool isReversed = false)
    {
        var scans = Scans(data);
        var (observed, energy) = scans.Survey();
        if (!AnyOf(_run.IsWeighted || weights is not null) && _team.Sum(observed) == Shapes.Cells(_shape))
        {
            return FitComplete(data, _team.Sum(energy), isReversed);
        }

        CheckRoom(observed);
        var (entries, given) = scans.List((int)observed, weights);
        if (isReversed)
        {
            var turned = new SparseTensor(_shape, entries.IndexStorage.Reversed(), entries.Storage);
            (entries, given) = EntryRedistribution.Sorted(turned, given);
        }

        var options = given is null ? _options
            : _options with { Weights = null, SparseWeights = new(_shape, entries.IndexStorage, given) };
        return FitObserved(entries, options, cut: isReversed ? _shape.Length - 1 : 0);
    }

    /// <summary>Fits any share of a list of entries, of which those in no share are unknown.</summary>
    public TuckerModel FitObserved(SparseTensor share) => FitObserved(ObservedEntries.Of(share), _options, cut: null);

    /// <summary>Fits any share of a list of entries, of which those in no share are zero.</summary>
    public TuckerModel FitZeroFilled(SparseTensor share)
    {
        double cells = Shapes.Cells(_shape), count = _team.Sum(share.Count);
        bool needsEveryCell = AnyOf(_run.IsWeighted || ObservedEntries.Count(share.Values) < share.Count);
        if (needsEveryCell)
        {
            CheckRoom(cells / _team.Size);
        }

        if (needsEveryCell || cells <= Math.Max(FitRun.SmallShape, 4 * count))
        {
            return Fit(InSlabs(share, absent: 0));
        }

        InputCheck.RefuseInfinity(share.Values, share.IndexOf);
        InputCheck.RefuseUncountable(_shape);
        var (entries, _) = EntryRedistribution.ByEntries(share, Cut, _team).SendSorted(share);
        var limits = _run.Limits(_team.Max(Math.Max(entries.Count, 1)), hasGaps: false);
        var second = _team.Size > 1 ? new SecondPartition(entries, Cut, cells, isWeighted: false, _team) : null;
        return _run.Search(new ZeroFilledObservations(entries, second, _team, _run.Workspace), null, limits);
    }

    /// <summary>This member's even run of the slices of a tensor that it can read.</summary>
    public Slabs SlabsOf(IBoxSource source)
    {
        BoxSlabs.CheckSlices(source.Shape, 0, _run.Settings.MemoryLimit);
        var range = EntryRedistribution.EvenRange(source.Shape[0], _team.Member, _team.Size);
        return new BoxSlabs(source, range, _run.Settings.MemoryLimit);
    }

    public void Dispose() => _run.Dispose();

    void IProgress<FitProgress>.Report(FitProgress value) => _progress?.Report(_isReversed ? value.Reversed() : value);

    /// <summary>The core's sums run along this mode, so a cut across it would repeat their work in every member.</summary>
    private int Longest => Array.LastIndexOf(_shape, _shape.Max());

    /// <summary>The mode along which to cut a list.</summary>
    private int Cut => FibreTree.EndingIn(Longest, _shape)[0];

    private TuckerModel FitObserved(SparseTensor share, TuckerOptions options, int? cut)
    {
        var (entries, given) = InputCheck.Weigh(share, options);
        InputCheck.RefuseInfinity(entries.Values, entries.IndexOf);
        double count = _team.Sum(entries.Count);
        InputCheck.RefuseEmpty((long)count, _shape);
        bool hasGiven = AnyOf(given is not null), isWeighted = hasGiven || _run.IsWeighted;
        if (!isWeighted && count == Shapes.Cells(_shape))
        {
            return Fit(InSlabs(entries, double.NaN));
        }

        if (_team.Size > 1 && (cut is null || cut == Longest || AnyOf(entries.Count > Imbalance * count / _team.Size)))
        {
            given ??= hasGiven ? Elementwise.Ones(entries.Count) : null;
            cut = Cut;
            (entries, given) = EntryRedistribution.ByEntries(entries, Cut, _team).SendSorted(entries, given);
        }

        var limits = _run.Limits(_team.Max(entries.Count), hasGaps: true);
        var data = _team.Size == 1
            ? new EntryObservations(entries, isWeighted, _team, _run.Workspace)
            : new SharedObservations(
                entries, new(entries, cut!.Value, count, isWeighted, _team), isWeighted, _team, _run.Workspace);
        return _run.Search(data, isWeighted ? new EntryWeights(data, given, options.Noise, _run.Workspace) : null, limits);
    }

    private TuckerModel FitComplete(Slabs data, double energy, bool isReversed)
    {
        (_isReversed, _run.Settings) = (isReversed, isReversed ? _run.Settings.Reversed() : _run.Settings);
        var limits = new RankLimits(_run.Settings, data.Shape, 0, hasGaps: false);
        limits.Check();
        double unit = 1, cells = data.Count * Shapes.Cells(data.Shape.AsSpan(1));
        if (energy is not (> FitRun.LeastEnergy and < FitRun.MostEnergy))
        {
            var (magnitude, index) = Scans(data).Largest();
            InputCheck.RefuseInfinity([magnitude], _ => isReversed ? index.Reversed() : index);
            unit = _team.Max(magnitude) is > 0 and double largest ? largest : 1;
            data = new ScaledSlabs(data, unit);
            energy = _team.Sum(Scans(data).Survey().Energy);
        }

        bool holds = MayHold && data is not ArraySlabs && cells <= Math.Min(Array.MaxLength, _run.Settings.MemoryLimit / 16);
        var products = new SlabProducts(holds ? Scans(data).Hold() : data, _team, _run.Workspace, _cancellation);
        var model = _run.Search(new DenseObservations(products, data.Shape, energy, unit, _run.Workspace), null, limits);
        return isReversed ? new TuckerModel(model.Fitted.Reversed(), model.Options) : model;
    }

    /// <summary>The members repeat each other's arithmetic on the factors, so its inputs and rounding must agree.</summary>
    private void RequireAlike(FitSettings settings)
    {
        if (_team.Size == 1)
        {
            return;
        }

        Require("shape", Shapes.Describe(_shape));
        Require("options", FormattableString.Invariant($"{settings} {string.Join(' ', settings.Modes.AsEnumerable())}"));
        Require("processor's vector width", $"{Vector512.IsHardwareAccelerated} {Vector256.IsHardwareAccelerated}");

        void Require(string what, string own)
        {
            if (_team.Broadcast(own) != own)
            {
                throw new ArgumentException(
                    $"The {what} must be the same on every rank, but rank 0 and rank {_team.Member} differ.");
            }
        }
    }

    /// <summary>Refuses a list that one of the members could not hold, before it is made.</summary>
    private void CheckRoom(double entries)
    {
        double most = _team.Max(entries);
        _run.Limits(most, hasGaps: true);
        if (most > Array.MaxLength)
        {
            throw new InsufficientMemoryException(FormattableString.Invariant(
                $"One process would list {most:N0} entries, and the limit is {Array.MaxLength:N0}. Use more ranks, or blocks."));
        }
    }

    private Slabs InSlabs(SparseTensor share, double absent) =>
        SlabsOf(new ListedBoxes(EntryRedistribution.BySlices(share, 0, _team).SendSorted(share).Entries, absent));

    private bool AnyOf(bool holds) => _team.Max(holds ? 1 : 0) > 0;

    private SlabScans Scans(Slabs data) => new(data, _run.Workspace, _cancellation);
}
