namespace BayesTucker.Tests.Families;

/// <summary>A family whose one model predicts a given function, and that can be made to break its promises.</summary>
internal sealed class FakeFamily(string id) : ModelFamily
{
    public override string Id => id;

    public Action OnPropose { get; init; }

    public Func<int[], Prediction> Predict { get; init; } = _ => new(0, 1);

    /// <summary>The shape of a proposed model, a refitted one and an extended one, if it is not the data's.</summary>
    public (int[] Proposed, int[] Refitted, int[] Extended) Shapes { get; init; }

    /// <summary>What a draw holds, if it is not Gaussian.</summary>
    public double? Drawn { get; init; }

    public override IEnumerable<FittedModel> Propose(TrainingData data, TrialScores soFar)
    {
        OnPropose?.Invoke();
        return [new Model(this, Shapes.Proposed ?? data.Shape)];
    }

    public override FittedModel Load(ModelArchive archive) => new Model(this, archive.ReadIntegers("shape", 1, int.MaxValue));

    private sealed class Model(FakeFamily family, IReadOnlyList<int> shape) : FittedModel(family, shape)
    {
        public override void Predict(CellSet cells, Uncertainty uncertainty, Span<double> mean, Span<double> std)
        {
            foreach (var (e, index) in cells.Indices().Index())
            {
                (mean[e], std[e]) = family.Predict(index);
            }
        }

        public override void Draw(CellSet cells, Uncertainty uncertainty, Random random, Span<double> values)
        {
            base.Draw(cells, uncertainty, random, values);
            values[0] = family.Drawn ?? values[0];
        }

        public override FittedModel Refit(TrainingData data, Refitting refit) =>
            new Model(family, family.Shapes.Refitted ?? data.Shape);

        public override FittedModel Extend(TrainingData slices, int mode) =>
            new Model(family, family.Shapes.Extended ?? slices.Shape);

        public override void Save(ModelArchive archive) => archive.Add("shape", [.. Shape]);
    }
}
