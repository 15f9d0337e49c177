using Skerry.Tests.Delivery;
using Xunit.Sdk;
using Xunit.v3;

[assembly: TestCollectionOrderer(typeof(LongestFirst))]

namespace Skerry.Tests.Support;

/// <summary>The tests of the packages and of OpenCL each run one after another for minutes, so they start before all others.</summary>
public sealed class LongestFirst : ITestCollectionOrderer
{
    public IReadOnlyCollection<TCollection> OrderTestCollections<TCollection>(IReadOnlyCollection<TCollection> testCollections)
        where TCollection : ITestCollection =>
        [.. testCollections.OrderBy(collection => collection.TestCollectionDisplayName is not (nameof(SharingPackages) or nameof(OpenCL)))];
}
