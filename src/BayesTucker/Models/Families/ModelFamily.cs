namespace BayesTucker;

/// <summary>
/// A kind of model that an automatic fit may try. Derive from it to add your own, and list it in
/// <see cref="TuckerOptions.Families"/>. Its models are then tested, weighed, calibrated and saved like the built-in ones.
/// </summary>
/// <example>
/// <code>
/// var options = new TuckerOptions { Families = [.. ModelFamilies.All, new MyFamily()] };
/// var blend = Tucker.CompleteAuto(data, options);
/// </code>
/// </example>
public abstract class ModelFamily
{
    /// <summary>The word that names the family in saved models. It must never change.</summary>
    public abstract string Id { get; }

    /// <summary>True for the simple fills that every blend is compared with.</summary>
    internal virtual bool IsBaseline => false;

    /// <summary>True if its models can denoise data without gaps, and be tested there by leaving each entry out.</summary>
    internal virtual bool CanLeaveOut => false;

    /// <summary>
    /// Fits models to data with gaps, from which the test entries have been hidden. Each model is tested before the next is
    /// asked for. Every family makes its first proposal before any makes its second, so begin with a cheap one, and go on only
    /// if the scores say that more effort could pay. A model replaces an earlier one of its family and name.
    /// </summary>
    /// <param name="data">The data to learn from. If it does not suit the family, propose nothing.</param>
    /// <param name="soFar">How the models of all families have done up to now.</param>
    public abstract IEnumerable<FittedModel> Propose(TrainingData data, TrialScores soFar);

    /// <summary>Restores a model from what its <see cref="FittedModel.Save"/> wrote.</summary>
    /// <param name="archive">The model's arrays.</param>
    /// <exception cref="InvalidDataException">An array is missing or out of range.</exception>
    public abstract FittedModel Load(ModelArchive archive);

    /// <summary>The <see cref="Id"/>.</summary>
    public override string ToString() => Id;
}
