using Skerry.Results;

namespace Skerry.Fitting;

/// <summary>Work that follows a model's fit, whatever the model, and adds to its result.</summary>
internal interface IResultStage
{
    ResultSection Run(FitContext context, ClusteringResult result);
}
