package dev.matrixops.cluster;

import dev.matrixops.api.Contract;
import dev.matrixops.http.proxy.ProxyException;
import io.fabric8.kubernetes.api.model.APIResourceList;
import io.fabric8.kubernetes.api.model.authorization.v1.ResourceAttributes;
import io.fabric8.kubernetes.api.model.authorization.v1.SelfSubjectAccessReview;
import io.fabric8.kubernetes.api.model.authorization.v1.SelfSubjectAccessReviewSpec;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Finds at start what would otherwise fail later, one resource at a time. */
public final class Preflight {
  private static final List<String> KINDS =
      List.of(
          "matrixhomeservers", "matrixusers", "userratelimits", "matrixrooms", "matrixdirectories");

  private final KubernetesClient client;

  public Preflight(KubernetesClient client) {
    this.client = client;
  }

  /**
   * Throws a {@link ClusterException} unless the cluster answers, has the CRDs and grants what is
   * needed.
   *
   * @param namespaces empty for all
   */
  public void check(Set<String> namespaces, Optional<String> leaseNamespace) {
    try {
      checkCrds();
      for (String namespace : namespaces.isEmpty() ? Set.of("") : namespaces) {
        checkAccess(namespace);
      }
      leaseNamespace.ifPresent(
          namespace -> {
            require(namespace, "coordination.k8s.io", "leases", "", "create");
            require(namespace, "coordination.k8s.io", "leases", Contract.OPERATOR, "get", "patch");
          });
    } catch (KubernetesClientException e) {
      throw new ClusterException(
          e.getCode() == 401 || e.getCode() == 403
              ? "Kubernetes at "
                  + client.getMasterUrl()
                  + " does not accept these credentials. Check them with: kubectl auth whoami"
              : "Kubernetes at "
                  + client.getMasterUrl()
                  + " cannot be reached. "
                  + ProxyException.explain(e)
                      .orElse("Check that it runs and that the kubeconfig is right."));
    }
  }

  private void checkCrds() {
    APIResourceList served = client.getApiResources(Contract.GROUP + "/" + Contract.VERSION);
    for (String kind : KINDS) {
      if (served == null
          || served.getResources().stream()
              .noneMatch(resource -> resource.getName().equals(kind))) {
        throw new ClusterException(
            "The CRD "
                + kind
                + "."
                + Contract.GROUP
                + " is not installed. Install it with: kubectl apply -f crds/");
      }
    }
  }

  private void checkAccess(String namespace) {
    for (String kind : KINDS) {
      require(namespace, Contract.GROUP, kind, "", "get", "list", "watch");
      require(namespace, Contract.GROUP, kind + "/status", "", "patch");
    }
    require(namespace, Contract.GROUP, "matrixusers", "", "create", "patch");
    require(namespace, Contract.GROUP, "userratelimits", "", "patch");
    require(namespace, "", "secrets", "", "get", "list", "watch", "create", "update", "delete");
    require(namespace, "", "events", "", "create");
    require(
        namespace,
        "",
        "namespaces",
        namespace,
        namespace.isEmpty() ? new String[] {"get", "list", "watch"} : new String[] {"get"});
  }

  private void require(
      String namespace, String group, String resource, String name, String... verbs) {
    String[] parts = resource.split("/", 2);
    for (String verb : verbs) {
      var asked = new ResourceAttributes();
      asked.setNamespace(namespace);
      asked.setGroup(group);
      asked.setResource(parts[0]);
      asked.setSubresource(parts.length > 1 ? parts[1] : "");
      asked.setName(name);
      asked.setVerb(verb);
      var review = new SelfSubjectAccessReview();
      review.setSpec(new SelfSubjectAccessReviewSpec(null, asked));
      if (!client
          .authorization()
          .v1()
          .selfSubjectAccessReview()
          .create(review)
          .getStatus()
          .getAllowed()) {
        throw new ClusterException(
            "No permission to "
                + verb
                + " "
                + resource
                + (namespace.isEmpty() ? " in all namespaces" : " in the namespace " + namespace)
                + ". Grant the RBAC rules in deploy/"
                + (namespace.isEmpty() ? ", or narrow the operator with --watch-namespace." : "."));
      }
    }
  }
}
