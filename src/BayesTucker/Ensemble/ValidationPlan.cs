using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Preparing;

namespace BayesTucker.Ensemble;

/// <summary>Some test entries, and the way to get a model's errors on them without its having seen them.</summary>
internal sealed record Fold(TestSet Tests, Func<FittedModel, Workspace, TestErrors> Test);

/// <summary>How the members of a blend are tested, and how those that earn a weight then give the answer.</summary>
internal abstract class ValidationPlan
{
    /// <summary>The test on which models are proposed. It is null if the data is too small for one.</summary>
    public abstract Fold? First { get; }

    /// <summary>Further tests, which are taken one at a time until the choice is settled.</summary>
    public virtual IEnumerable<Fold> Repeats => [];

    /// <summary>The slices that each count in their own unit, and may have their own weights.</summary>
    public abstract SliceUnits? Channels { get; }

    /// <summary>The readings that show what kind of values each channel has, if there are more than those of the tests.</summary>
    public virtual SparseTensor? Readings => null;

    /// <summary>The real gaps, if the weights are to depend on a cell's place in them.</summary>
    public virtual GapMask? Mask => null;

    /// <summary>The modes whose ends differ from their middle.</summary>
    public virtual int[] OrderedModes => [];

    /// <summary>
    /// The modes that have lost slices which no fold copies, or null if the plan does not look for lost slices.
    /// </summary>
    public virtual int[]? UntestedModes => null;

    /// <summary>The same number for all test gaps that one event may have thrown off together.</summary>
    public virtual long EventOf(long gap) => gap;

    /// <summary>The model that answers in place of one that was tested.</summary>
    /// <param name="tested">The model.</param>
    /// <param name="isAlone">True if no other has a weight.</param>
    public abstract FittedModel Finish(FittedModel tested, bool isAlone);
}
