policydir = $(pkgdatadir)/policies
dist_policy_DATA = data/policies/kz-card.policy data/policies/kz.policy data/policies/stb.policy \
	data/policies/ru.policy data/policies/ua.policy data/policies/basic.policy
