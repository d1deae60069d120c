using System.Runtime.CompilerServices;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Outcomes;

namespace BayesTucker.Ensemble;

/// <summary>The models that were tried on a plan's tests, and the blend of them that does best there.</summary>
internal sealed class ModelComparison : TrialScores
{
    /// <summary>The most models that a blend compares. Each costs a test in every fold, and a place in the weighing.</summary>
    public const int MostModels = 64;

    /// <summary>A test with so many independent errors knows its root mean square to within 4%.</summary>
    private const double SettledCount = 300;

    /// <summary>A model without weight that has this many times the best one's squared error is not tested again.</summary>
    private const double Outclassed = 2;

    /// <summary>A score so low that the model's weight is zero whatever the others' are.</summary>
    private const double NoWeight = -2000;

    private readonly ValidationPlan _plan;
    private readonly Workspace _workspace;
    private readonly List<FittedModel> _models = [];
    private readonly ConditionalWeakTable<FittedModel, TestErrors> _errors = [];
    private readonly List<string> _notes = [];
    private TestDesign _design;
    private TestLoss? _loss;
    private Weighting? _best;

    public ModelComparison(ValidationPlan plan, Workspace workspace) =>
        (_plan, _workspace, _design) = (plan, workspace, new TestDesign(plan.First!.Tests, plan));

    public override IReadOnlyList<FittedModel> Models => _models.AsReadOnly();

    public IReadOnlyList<string> Notes => _notes;

    /// <summary>True if more test entries would change neither the choice nor the calibration by much.</summary>
    public bool IsSettled => Tests.Count >= 0.9 * TestSet.Enough && Loss.EffectiveCount(Best.Parts) >= SettledCount;

    internal override TestSet Tests => _design.Tests;

    internal override TestLoss Loss => _loss ??= _models is [] ? _design.Loss : _design.Loss.Among(Errors);

    internal override TestErrors Blend => Best.Blend(Errors);

    private List<TestErrors> Errors => _models.ConvertAll(model => ErrorsOf(model));

    private Weighting Best => _best ??= new Stacking(_design.Features, _design.Cells, Loss, Errors, _workspace.Workers).Weigh();

    /// <summary>Adds a model, in place of any of its family and name.</summary>
    public void Enter(FittedModel model)
    {
        ErrorsOf(model);
        _models.RemoveAll(other => other.Family.Id == model.Family.Id && other.Name == model.Name);
        _models.Add(_models.Count < MostModels ? model
            : throw new InvalidOperationException($"The families propose more than {MostModels} models with different names."));
        (_loss, _best) = (null, null);
    }

    /// <summary>Tests every model on some more entries.</summary>
    public void Add(Fold fold)
    {
        _models.ForEach(model => _errors.AddOrUpdate(model, TestErrors.Join([ErrorsOf(model), fold.Test(model, _workspace)])));
        (_design, _loss, _best) = (new TestDesign(TestSet.Join([Tests, fold.Tests]), _plan), null, null);
    }

    /// <summary>Saves the time of further tests on models that this one has shown to be of no use.</summary>
    public void DropOutclassed()
    {
        double limit = Outclassed * _models.Min(LossOf);
        var dropped = _models.FindAll(model => !model.Family.IsBaseline && WeightOf(model) == 0 && LossOf(model) > limit);
        if (dropped is not [])
        {
            string names = string.Join("; ", dropped.Select(model => model.Name));
            Explain($"These were far behind in a first test, and were not tested again: {names}.");
            _models.RemoveAll(dropped.Contains);
            (_loss, _best) = (null, null);
        }
    }

    public override void Explain(string sentence) => _notes.Add(sentence ?? throw new ArgumentNullException(nameof(sentence)));

    public override double WeightOf(FittedModel model) => _models.IndexOf(model) is >= 0 and int k ? Best.MeanWeight(k) : 0;

    /// <summary>The models that answer, the heaviest first, their weights and calibration, and how each model did.</summary>
    public (FittedModel[] Kept, DepthMixing Mixing, BlendTest[] Tests) Decide()
    {
        var (blend, features) = (Blend, _design.Features);
        double[] scale = Calibration.Learn(features, _design.Cells, Loss, blend, out double[] measured);
        int fallback = _plan.UntestedModes is [_, ..] ? _models.FindIndex(model => model.IsFallback) : -1;
        int[] kept = [.. Best.Kept.OrderByDescending(Best.MeanWeight).Union(fallback < 0 ? [] : [fallback])];
        double[] scores = [.. kept.SelectMany(k => Best.ScoresOf(k) ?? [NoWeight, .. new double[features.Width - 1]])];
        var mixing = new DepthMixing(_plan.Mask, features, scores, scale)
        {
            Caution = Best.Kept.Length > 1 ? new(Best.StdPower, Tests.Unit, [.. kept.Select(k => Best.MeanLogStds[k])]) : null,
            Outcomes = OutcomeModel.Learn(
                _plan.Readings ?? Tests.Entries, features.ChannelMode, Truths(blend, measured),
                Tests.WasHeldOut && Best.Kept.Any(k => _models[k].Transform != ValueTransform.None)),
            Cover = _plan is { Mask: not null, UntestedModes: { } untested }
                ? new(_plan.OrderedModes, untested, Math.Max(Array.IndexOf(kept, fallback), 0))
                : null,
        };
        var kinds = Enumerable.Range(0, Tests.Count).ToLookup(e => Tests.Kinds[e]).OrderBy(kind => kind.Key);
        BlendTest[] reports = [.. kinds.Select(kind => Report(kind.Key, [.. kind], blend, scale))];
        return (Array.ConvertAll(kept, k => _models[k]), mixing, reports);
    }

    internal override TestErrors ErrorsOf(FittedModel model, Workspace? workspace = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        return _errors.GetValue(model, _ => _plan.First!.Test(model, workspace ?? _workspace));
    }

    /// <summary>The test entries as the blend met them. Its error bars are those measured, so that later caution stays.</summary>
    private HeldOutTruth[] Truths(TestErrors blend, double[] scale)
    {
        var events = Tests.Gaps.Select(_plan.EventOf).Distinct().Index().ToDictionary(one => one.Item, one => one.Index);
        return [.. Tests.Entries.Storage.Select((value, e) => new HeldOutTruth(
            value,
            value + (Tests.Unit * blend.Errors[e]),
            Tests.Unit * Math.Sqrt(blend.Variances[e]) * Math.Exp(_design.Cells[e].Score(scale)),
            _design.Features.ChannelMode is { } mode ? Tests.Entries.IndexStorage[mode][e] : 0,
            events[_plan.EventOf(Tests.Gaps[e])]))];
    }

    private BlendTest Report(GapKind kind, int[] entries, TestErrors blend, double[] scale)
    {
        double part = entries.Sum(e => Tests.Precisions[e]) / Tests.Precisions.Sum();
        double[] needed = Calibration.Needed(blend);
        var trials = _models.Select((model, k) => model.Trial(
            Error(ErrorsOf(model)),
            Array.IndexOf(Best.Kept, k) is >= 0 and int place ? entries.Average(e => Best.Weights[e][place]) : 0));
        return new BlendTest(
            Tests.Pattern?.ModeOf(kind), Tests.WasHeldOut, entries.Length, [.. trials], Error(blend),
            entries.Average(e => needed[e] <= 1 ? 1.0 : 0), Math.Exp(entries.Average(e => _design.Cells[e].Score(scale))))
        {
            Kind = kind,
            Outliers = entries.Count(e => Loss.Outliers[e]),
            Channels = _plan.Channels?.Mode is { } mode ? Array.AsReadOnly(ByChannel(blend, scale).Along(mode, entries)) : [],
        };

        double Error(TestErrors one) =>
            Tests.Unit * Math.Sqrt(entries.Sum(e => Loss.Reported[e] * one.Errors[e] * one.Errors[e]) / part);
    }

    private ErrorsByChannel ByChannel(TestErrors blend, double[] scale) => new(
        Tests.Entries,
        Array.ConvertAll(blend.Errors, error => Tests.Unit * error),
        [.. Calibration.Needed(blend).Select((needed, e) => needed <= Math.Exp(_design.Cells[e].Score(scale)))]);

    /// <summary>What follows from the test entries alone.</summary>
    private sealed class TestDesign(TestSet tests, ValidationPlan plan)
    {
        public TestSet Tests => tests;

        public TestLoss Loss { get; } = new(tests, plan.Channels);

        public Features Features { get; } = Features.Of(tests, plan.Channels?.Mode, plan.OrderedModes);

        public Features.Cell[] Cells => field ??= Features.At(tests);
    }
}
