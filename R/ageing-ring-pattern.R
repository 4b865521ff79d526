# Where rings lie: the joint distribution of a fish's radii, for restore_rings().
#
# The square roots of the radii are multivariate Student's t. Each year's step depends on the size
# reached and on the step before, so the covariance takes three numbers a ring. Fish caught young
# often grew faster than those that lived on (Lee's phenomenon), so a ring with k rings outside it
# is shifted by `lee` times 0.6^k.

ring_df <- 8
ring_window <- 3

lee_effect <- function(rings_outside) 0.6^pmax(rings_outside, 0)

# Rows of `radii` that have the same rings measured, with the first `most` of those `rings`.
ring_sets <- function(radii, most = ncol(radii)) {
  measured <- !is.na(radii)
  kept <- measured & measured %*% upper.tri(diag(ncol(radii)), diag = TRUE) <= most
  rows <- split(seq_len(nrow(radii)), cell_codes(drop(kept %*% 2^-seq_len(ncol(radii)))))
  lapply(rows, function(rows) list(rows = rows, rings = which(kept[rows[1], ])))
}

ring_deviations <- function(fish, pattern, rows, rings, lost) {
  fish$radii[rows, rings, drop = FALSE] - pattern$lee * fish$lee[rows, rings, drop = FALSE] -
    rep(pattern$mean[rings + lost], each = length(rows))
}

# Matrices with a row per fish and a column per loss. Only the innermost rings are scored: later
# ones say little about the loss, and their growth is too irregular for this distribution.
# `hidden` and `hidden_variance` describe the ring just inside the first visible one.
score_rings <- function(fish, pattern) {
  log_density <- distance <- count <- hidden <- hidden_variance <- lee_slope <- lee_curvature <-
    matrix(0, length(fish$first), fish$most + 1)
  for (set in fish$scored) {
    rows <- set$rows
    lee <- fish$lee[rows, set$rings, drop = FALSE]
    count[rows, ] <- length(set$rings)
    for (lost in 0:fish$most) {
      rings <- set$rings + lost
      root <- chol(pattern$covariance[rings, rings, drop = FALSE])
      precision <- chol2inv(root)
      deviations <- ring_deviations(fish, pattern, rows, set$rings, lost)
      scaled <- deviations %*% precision
      log_density[rows, lost + 1] <- -sum(log(diag(root)))
      distance[rows, lost + 1] <- rowSums(scaled * deviations)
      lee_slope[rows, lost + 1] <- rowSums(scaled * lee)
      lee_curvature[rows, lost + 1] <- rowSums(lee %*% precision * lee)
      if (lost == 0) next
      inside <- rings[1] - 1
      link <- pattern$covariance[rings, inside]
      hidden[rows, lost + 1] <- pattern$mean[inside] + scaled %*% link +
        pattern$lee * lee[, 1] * lee_effect(1)
      hidden_variance[rows, lost + 1] <- pattern$covariance[inside, inside] -
        sum(link * precision %*% link)
    }
  }
  typical <- (ring_df + count) / (ring_df + distance)
  list(
    log_density = log_density - (ring_df + count) / 2 * log1p(distance / ring_df),
    distance = distance, count = count, typical = typical, hidden = hidden,
    hidden_variance = hidden_variance / typical, lee_slope = lee_slope,
    lee_curvature = lee_curvature
  )
}

# The maximisation step. `expected` has, per fish and loss, its `weight`, how `typical` the fish is
# (Student's t weighs odd fish down), and the `shift` and `variance` of the ring that the core hid.
update_pattern <- function(fish, pattern, expected) {
  moments <- ring_moments(fish, pattern, expected)
  count <- ncol(fish$radii)
  mean <- step <- residual <- numeric(count)
  chain <- diag(count)
  first <- moments$products[1:2, 1:2, 1]
  mean[1] <- first[1, 2] / first[1, 1]
  residual[1] <- max((first[2, 2] - mean[1] * first[1, 2]) / max(moments$n[1] - 1, 1), 1e-4)
  for (ring in 2:count) {
    # A constant, the last radius, the last step and this step, as contrasts of (1, radii).
    terms <- matrix(0, 4, count + 1)
    terms[1, 1] <- 1
    terms[2, c(1, ring)] <- c(-mean[ring - 1], 1)
    if (ring > 2) terms[3, c(1, ring - 1, ring)] <- c(-step[ring - 1], -1, 1)
    terms[4, c(ring, ring + 1)] <- c(-1, 1)
    products <- terms %*% moments$products[, , ring] %*% t(terms)
    # A few imaginary fish carry the trend of the earlier rings into those that few fish show.
    trend <- if (ring == 2) {
      pattern$mean[2] - pattern$mean[1]
    } else {
      step[ring - 1] * if (ring == 3) 0.7 else min(max(step[ring - 1] / step[ring - 2], 0.6), 1)
    }
    imagined <- diag(c(1, 5 * residual[1], 5 * residual[ring - 1]))
    slopes <- drop(chol2inv(chol(products[1:3, 1:3] + imagined)) %*%
                     (products[1:3, 4] + c(trend, 0, 0)))
    step[ring] <- max(slopes[1], 1e-3)
    mean[ring] <- mean[ring - 1] + step[ring]
    squares <- sum(c(-slopes, 1) * products %*% c(-slopes, 1))
    usual <- residual[ring - 1] * if (ring == 2) 0.5 else min(step[ring] / step[ring - 1], 1)
    residual[ring] <- max((squares + 3 * usual) / (max(moments$n[ring] - 2, 0) + 3), 1e-5)
    chain[ring, ring - 1] <- -(1 + slopes[2] + slopes[3])
    if (ring > 2) chain[ring, ring - 2] <- slopes[3]
  }
  spread <- forwardsolve(chain, diag(sqrt(residual)))
  list(mean = mean, covariance = tcrossprod(spread), lee = pattern$lee)
}

# For each ring, the expected products of (1, radii) over the `n` fish that have lived to form it.
ring_moments <- function(fish, pattern, expected) {
  count <- ncol(fish$radii)
  products <- array(0, c(count + 1, count + 1, count))
  n <- numeric(count)
  for (set in fish$measured) {
    for (lost in 0:fish$most) {
      rows <- set$rows[expected$weight[set$rows, lost + 1] > 1e-4]
      if (length(rows) == 0) next
      visible <- set$rings[set$rings + lost <= count]
      rings <- visible + lost
      formed <- seq_len(max(rings))
      link <- pattern$covariance[rings, formed, drop = FALSE]
      slopes <- chol2inv(chol(link[, rings, drop = FALSE])) %*% link
      radii <- ring_deviations(fish, pattern, rows, visible, lost) %*% slopes +
        rep(pattern$mean[formed], each = length(rows))
      unknown <- pattern$covariance[formed, formed, drop = FALSE] - crossprod(link, slopes)
      total <- sum(expected$weight[rows, lost + 1])
      weight <- expected$weight[rows, lost + 1] * expected$typical[rows, lost + 1]
      spread <- total * unknown
      if (lost > 0) {
        inside <- rings[1] - 1
        follow <- unknown[, inside] / unknown[inside, inside]
        radii <- radii + tcrossprod(expected$shift[rows, lost + 1], follow)
        spread <- spread + tcrossprod(follow) *
          (sum(weight * expected$variance[rows, lost + 1]) - total * unknown[inside, inside])
      }
      added <- crossprod(cbind(1, radii) * sqrt(weight))
      added[-1, -1] <- added[-1, -1] + spread
      cells <- c(1, formed + 1)
      products[cells, cells, formed] <- products[cells, cells, formed] + as.vector(added)
      n[formed] <- n[formed] + total
    }
  }
  list(products = products, n = n)
}

# One Newton step for Lee's phenomenon, drawn towards none where the fish say little.
update_lee <- function(lee, scores, weight) {
  weight <- weight * scores$typical
  curvature <- sum(weight * scores$lee_curvature)
  (lee * curvature + sum(weight * scores$lee_slope)) / (curvature + 200)
}

# Mean radii to start from. The step that follows a radius can be read from any fish, whatever it
# has lost. The core hides fast growers' early rings most, so `stretch` can lengthen the steps.
start_pattern <- function(fish, stretch) {
  count <- ncol(fish$radii)
  from <- as.vector(fish$radii[, -count])
  step <- as.vector(fish$radii[, -1]) - from
  from <- from[!is.na(step)]
  step <- step[!is.na(step)]
  mean <- stats::median(fish$first[fish$complete & fish$ring == 1])
  for (ring in 2:count) {
    near <- rank(abs(from - mean[ring - 1]), ties.method = "min") <= max(5, length(from) / 10)
    mean[ring] <- mean[ring - 1] + stretch * max(stats::median(step[near]), 1e-3)
  }
  shared <- outer(seq_len(count), seq_len(count), pmin)
  list(mean = mean, covariance = (mean[2] - mean[1])^2 * (1 + shared) / 32, lee = 0)
}
