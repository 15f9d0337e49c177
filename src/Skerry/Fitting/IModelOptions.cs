namespace Skerry.Fitting;

/// <summary>Options that name one model, and so can be fitted as they stand. They also carry a <see cref="ModelAttribute"/>.</summary>
internal interface IModelOptions
{
    /// <summary>Fits the model to <see cref="FitContext.Data"/>.</summary>
    ClusteringResult Fit(FitContext context);
}
