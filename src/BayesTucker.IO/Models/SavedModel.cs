using BayesTucker.IO.Arrays;
using BayesTucker.Monitoring;
using BayesTucker.Tensors;

namespace BayesTucker.IO;

/// <summary>What <see cref="ModelFile.Load(string, CancellationToken)"/> finds in a file.</summary>
public sealed class SavedModel
{
    internal SavedModel(ITensorEstimate estimate, TensorData description) => (Estimate, Description) = (estimate, description);

    /// <summary>What was saved. It runs on the default threads and back end, which are not saved.</summary>
    public ITensorEstimate Estimate { get; }

    /// <summary>The model, or the leading model of a blend.</summary>
    /// <exception cref="NotSupportedException">The file holds a fit in blocks.</exception>
    public TuckerModel Model => Blend?.Model ?? Estimate as TuckerModel
        ?? throw new NotSupportedException("The file holds a fit in blocks, which has no single model and no factors.");

    /// <summary>The blend, if the file holds an automatic fit. <see cref="Model"/> is then its leading model.</summary>
    public TuckerBlend? Blend => Estimate as TuckerBlend;

    /// <summary>
    /// The fitted data's labels and geometry, on a tensor with no entries. Pass it as <c>like</c> to write a result with them.
    /// </summary>
    public TensorData Description { get; }

    /// <summary>True if it was fitted with <see cref="TuckerOptions.Clean"/>.</summary>
    internal bool Cleans => Estimate.Cleans();

    /// <summary>Gives the <see cref="Estimate"/> and the <see cref="Description"/>.</summary>
    /// <param name="estimate">What was saved.</param>
    /// <param name="description">The fitted data's labels and geometry.</param>
    public void Deconstruct(out ITensorEstimate estimate, out TensorData description) =>
        (estimate, description) = (Estimate, Description);

    /// <summary>The predictive mean and standard deviation of a new measurement of the entry that has some labels.</summary>
    /// <remarks>Outside the fitted data's domain, both are NaN.</remarks>
    /// <inheritdoc cref="LabelMatching.IndexOf"/>
    public Prediction Predict(params string[] labels) => Description.IndexOf(labels) is var index
        && Description.Domain?[index] == 0 ? new(double.NaN, double.NaN) : Estimate.Predict(index);

    /// <summary>Brings the model up to date with labelled data. Save the result with that data as its description.</summary>
    /// <param name="data">The data so far, old and new. Its labels are matched with the model's by name.</param>
    /// <param name="cancellation">Ends the work early, with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">
    /// The data does not belong to the model. The message names the mode and the label.
    /// </exception>
    public ModelUpdate Update(TensorData data, CancellationToken cancellation = default)
    {
        var options = new UpdateOptions().For(Description, data);
        return Tucker.Update(Estimate, data.WithDomainOf(Description, options.Places!), options, null, cancellation);
    }

    /// <inheritdoc/>
    public override string ToString() => (Blend?.Model ?? Estimate).ToString()!;

    internal static TensorData Describe(int[] shape, Annotations annotations) =>
        new(null, new SparseTensor(shape, [.. shape.Select(_ => Array.Empty<int>())], []), annotations);

    internal static TensorData Describe(ITensorEstimate model, TensorData? like) => Describe(model.Shape, like);

    internal static TensorData Describe(IReadOnlyList<int> sizes, TensorData? like)
    {
        int[] shape = [.. sizes];
        Shapes.CheckSame(like?.Sizes ?? shape, shape, "labelled data");
        return like ?? Describe(shape, new Annotations());
    }
}
